// Sends a form_post response on. Without scripts, the user presses its button.
document.forms[0].submit();

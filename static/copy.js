// Shows the buttons that copy the element named by data-copies. Without scripts, the user selects the text.
for (const button of document.querySelectorAll("button")) {
  const source = document.getElementById(button.dataset.copies ?? "");
  if (!source) continue;
  button.hidden = false;
  button.addEventListener("click", async () => {
    try {
      await navigator.clipboard.writeText(source.textContent ?? "");
      button.textContent = button.dataset.copied ?? "";
    } catch {
      getSelection()?.selectAllChildren(source);
      button.textContent = button.dataset.selected ?? "";
    }
  });
}

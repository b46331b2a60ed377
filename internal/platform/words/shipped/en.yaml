# Every message, as "its key": "its words". In a key, what follows // is a note. Made by go generate.

# templates/layouts/admin.html
"Next page": "Next page"

# templates/layouts/area.html
"Sign out": "Sign out"
"Sections": "Sections"
"Accounts": "Accounts"

# templates/layouts/base.html
"Back to {site}": "Back to {site}"
"Terms // a link to the terms of service": "Terms"
"Privacy // a link to the privacy policy": "Privacy"

# templates/layouts/clients.html
"Client ID": "Client ID"
"Client secret": "Client secret"
"Get a token": "Get a token"
"What becomes of the old secret of {name}": "What becomes of the old secret of {name}"
"Keep the old secret for a day": "Keep the old secret for a day"
"Keep the old secret for a week": "Keep the old secret for a week"
"End the old secret now": "End the old secret now"
"New secret": "New secret"

# templates/layouts/controls.html
"Cancel": "Cancel"
"Copied": "Copied"
"Selected: copy it now": "Selected: copy it now"
"Copy // a button": "Copy"
"Show password": "Show password"
"By creating an account, you agree to the <terms>terms of service</terms> and acknowledge the <privacy>privacy policy</privacy>.": "By creating an account, you agree to the <terms>terms of service</terms> and acknowledge the <privacy>privacy policy</privacy>."
"By creating an account, you agree to the <terms>terms of service</terms>.": "By creating an account, you agree to the <terms>terms of service</terms>."

# templates/layouts/credential_fields.html
"At least 8 characters. A few unrelated words work well.": "At least 8 characters. A few unrelated words work well."
"Name (optional)": "Name (optional)"
"Type “{word}” to confirm": "Type “{word}” to confirm"
"delete // the word to type before a deletion": "delete"

# templates/layouts/passkeys.html
"This device already has a passkey for your account.": "This device already has a passkey for your account."
"No passkey was used. Try again, or choose another way.": "No passkey was used. Try again, or choose another way."
"Passkeys do not work at this address.": "Passkeys do not work at this address."
"The passkey request did not go through. Try again in a moment.": "The passkey request did not go through. Try again in a moment."
"Use a passkey": "Use a passkey"

# templates/layouts/price_list.html
"A quota is for each billing period, unless it says otherwise.": "A quota is for each billing period, unless it says otherwise."
"There are no plans yet.": "There are no plans yet."
"The team's plan": "The team's plan"
"Your plan": "Your plan"
"Sign in to choose {plan}": "Sign in to choose {plan}"
"Manage billing": "Manage billing"
"Pay {price}": "Pay {price}"
"Switch to {plan}, {price}": "Switch to {plan}, {price}"
"Switch to {plan}": "Switch to {plan}"
"Credit packs": "Credit packs"
"Pay once. Credits are used after your plan's quota, and outlast the period.": "Pay once. Credits are used after your plan's quota, and outlast the period."
"{credits} for {price}": "{credits} for {price}"
"Buy {pack}": "Buy {pack}"
"Sign in to buy {pack}": "Sign in to buy {pack}"
"Choose {plan}, {price}": "Choose {plan}, {price}"
"Choose {plan}": "Choose {plan}"

# templates/layouts/providers.html
"or": "or"
"Continue with {provider}": "Continue with {provider}"

# templates/layouts/team_roles.html
"Owner": "Owner"
"Admin": "Admin"
"Member": "Member"
"An owner can do everything, which includes paying and deleting the team.": "An owner can do everything, which includes paying and deleting the team."
"An admin can use the team's plan, and manage its members, keys and apps.": "An admin can use the team's plan, and manage its members, keys and apps."
"A member can use the team's plan, and see its members and usage.": "A member can use the team's plan, and see its members and usage."

# templates/layouts/usage.html
"Busiest day: {amount}": "Busiest day: {amount}"
"{meter} by day. The table below has the figures.": "{meter} by day. The table below has the figures."
"Table of {meter} by day": "Table of {meter} by day"
"Day (UTC)": "Day (UTC)"
"Never expire // said of credits": "Never expire"
"Expire on {time} // said of credits": "Expire on {time}"
"Counted in units of {amount}. // as in: of 1 second": "Counted in units of {amount}."

# templates/pages/account/access.html
"Other access": "Other access"
"These still work after a new password, so that your programs keep running.": "These still work after a new password, so that your programs keep running."
"To remove one by itself, go to <keys>API keys</keys>, <apps>API apps</apps>, <connections>connected apps</connections>, <passkeys>passkeys</passkeys> or <identities>linked accounts</identities>.": "To remove one by itself, go to <keys>API keys</keys>, <apps>API apps</apps>, <connections>connected apps</connections>, <passkeys>passkeys</passkeys> or <identities>linked accounts</identities>."
"Is one of them not yours?": "Is one of them not yours?"
"This removes all of them for good, and signs out your other devices. Your password and your authenticator app stay.": "This removes all of them for good, and signs out your other devices. Your password and your authenticator app stay."
"End all of it": "End all of it"
"Keep them": "Keep them"
"Your account has no API apps, API keys, consents, passkeys or linked accounts.": "Your account has no API apps, API keys, consents, passkeys or linked accounts."

# templates/pages/account/api_key_secret.html
"The new API key": "The new API key"
"Copy the key now. It is not shown again.": "Copy the key now. It is not shown again."
"API key": "API key"
"Try it": "Try it"
"The previous secret works until {time}.": "The previous secret works until {time}."
"I have copied it": "I have copied it"

# templates/pages/account/api_keys.html
"API keys of {owner}": "API keys of {owner}"
"API keys": "API keys"
"A program sends a key with each call to the API.": "A program sends a key with each call to the API."
"What it uses counts against this account's plan.": "What it uses counts against this account's plan."
"What it uses counts against the team's plan.": "What it uses counts against the team's plan."
"What it uses counts against your plan.": "What it uses counts against your plan."
"It belongs to the team, and goes on working if its maker leaves.": "It belongs to the team, and goes on working if its maker leaves."
"Expired": "Expired"
"created {date}": "created {date}"
"never used": "never used"
"last used {time}": "last used {time}"
"expired {time}": "expired {time}"
"expires {time}": "expires {time}"
"{meter}: {used} of unlimited used in this period": "{meter}: {used} of unlimited used in this period"
"{meter}: {used} of {limit} used in this period": "{meter}: {used} of {limit} used in this period"
"Revoke key": "Revoke key"
"Revoke the key “{name}”?": "Revoke the key “{name}”?"
"It stops working at once.": "It stops working at once."
"New key": "New key"
"Name": "Name"
"Scopes": "Scopes"
"Limit this key": "Limit this key"
"Last day": "Last day"
"In UTC. Leave it empty for a key that does not expire.": "In UTC. Leave it empty for a key that does not expire."
"Most {meter} in a billing period // a field for an upper limit": "Most {meter} in a billing period"
"As the plan allows": "As the plan allows"
"Create key": "Create key"
"This account cannot have more keys.": "This account cannot have more keys."

# templates/pages/account/app_secret.html
"Your app's secret": "Your app's secret"
"Copy the secret now. It is not shown again.": "Copy the secret now. It is not shown again."

# templates/pages/account/apps.html
"API apps": "API apps"
"An API app lets a program call the API with the team's plan. It belongs to the team, and goes on working if its maker leaves.": "An API app lets a program call the API with the team's plan. It belongs to the team, and goes on working if its maker leaves."
"An API app lets a program of yours call the API with your plan. What it uses counts against your quota.": "An API app lets a program of yours call the API with your plan. What it uses counts against your quota."
"Disabled": "Disabled"
"Delete app": "Delete app"
"Delete the app “{name}”?": "Delete the app “{name}”?"
"Its secret and its tokens stop working at once.": "Its secret and its tokens stop working at once."
"New app": "New app"
"Create app": "Create app"
"This account cannot have more apps.": "This account cannot have more apps."

# templates/pages/account/billing.html
"Billing": "Billing"
"A team has no free quota of its own. On this plan it shares that of its maker, or of the owner who has taken their place.": "A team has no free quota of its own. On this plan it shares that of its maker, or of the owner who has taken their place."
"The team's owners choose its plan and pay for it.": "The team's owners choose its plan and pay for it."
"See plans": "See plans"
"Add overage": "Add overage"
"Usage": "Usage"
"Resets on {date}": "Resets on {date}"
"Credits": "Credits"
"They are spent after your quota, and outlast the period.": "They are spent after your quota, and outlast the period."
"Buy credits": "Buy credits"
"You have none. // no credits": "You have none."
"Overage: {meter}": "Overage: {meter}"
"{amount} past your quota and credits in this period, for {cost}.": "{amount} past your quota and credits in this period, for {cost}."
"{amount} past your quota and credits in this period.": "{amount} past your quota and credits in this period."
"Billed at {rate}, before tax.": "Billed at {rate}, before tax."
"Your invoice will show the price.": "Your invoice will show the price."
"It cannot come to more than {cost}.": "It cannot come to more than {cost}."
"The team's cap on {meter} a period": "The team's cap on {meter} a period"
"Your cap on {meter} a period": "Your cap on {meter} a period"
"Save cap": "Save cap"
"At the cap, calls are refused.": "At the cap, calls are refused."
"0 turns overage off; empty means your plan's limit of {limit}.": "0 turns overage off; empty means your plan's limit of {limit}."
"0 turns overage off; empty means no cap.": "0 turns overage off; empty means no cap."
"The owners have capped it at {cap} a period.": "The owners have capped it at {cap} a period."
"Last 30 days": "Last 30 days"
"Download all as CSV": "Download all as CSV"
"By member and key": "By member and key"
"Used by": "Used by"
"Other use": "Other use"

# templates/pages/account/connections.html
"Connected apps": "Connected apps"
"Apps from other makers that you have allowed to use your account.": "Apps from other makers that you have allowed to use your account."
"Allowed on {date}": "Allowed on {date}"
"Withdraw access": "Withdraw access"
"Withdraw the access of {app}?": "Withdraw the access of {app}?"
"It can no longer use your account, unless you allow it again.": "It can no longer use your account, unless you allow it again."
"No app is connected.": "No app is connected."

# templates/pages/account/delete.html
"Delete your account": "Delete your account"
"Your devices are signed out and your API keys and apps stop working at once. Any subscription is cancelled. This cannot be undone, so export your data first if you want to keep it.": "Your devices are signed out and your API keys and apps stop working at once. Any subscription is cancelled. This cannot be undone, so export your data first if you want to keep it."
"Teams that are deleted with it": "Teams that are deleted with it"
"You are their only member. Their keys and apps stop working, and their subscriptions are cancelled.": "You are their only member. Their keys and apps stop working, and their subscriptions are cancelled."
"Teams that need another owner first": "Teams that need another owner first"
"You are their only owner. Make another member an owner, or delete the team.": "You are their only owner. Make another member an owner, or delete the team."
"Delete my account": "Delete my account"
"Keep it": "Keep it"

# templates/pages/account/devices.html
"Devices": "Devices"
"No longer needed": "No longer needed"
"Lost or stolen": "Lost or stolen"
"This was not me": "This was not me"
"You are signed in on these devices. Signing one out also signs out the apps that were used on it.": "You are signed in on these devices. Signing one out also signs out the apps that were used on it."
"This device": "This device"
"Signed in {time} from {ip}": "Signed in {time} from {ip}"
"Signed in {time}": "Signed in {time}"
"Last used {time} from {ip}": "Last used {time} from {ip}"
"Last used {time}": "Last used {time}"
"Why sign out {device}": "Why sign out {device}"
"Sign out device": "Sign out device"
"Sign out of many at once": "Sign out of many at once"
"Why sign out": "Why sign out"
"Sign out other devices": "Sign out other devices"
"Sign out everywhere": "Sign out everywhere"
"Sign out everywhere?": "Sign out everywhere?"
"This device is signed out too.": "This device is signed out too."
"API keys and apps, passkeys and linked accounts are not devices: see <link>other access</link>.": "API keys and apps, passkeys and linked accounts are not devices: see <link>other access</link>."

# templates/pages/account/email.html
"Change your e-mail address": "Change your e-mail address"
"Add an e-mail address": "Add an e-mail address"
"Not verified": "Not verified"
"Verify it": "Verify it"
"Your address is {email}. It stays until you confirm the new one.": "Your address is {email}. It stays until you confirm the new one."
"New e-mail address": "New e-mail address"
"Send the link": "Send the link"
"Back": "Back"

# templates/pages/account/email_code.html
"Confirm your address": "Confirm your address"
"Open the link in the mail in this browser, or enter the mail's code of 8 digits here.": "Open the link in the mail in this browser, or enter the mail's code of 8 digits here."
"Code": "Code"
"Confirm": "Confirm"
"Get a new mail": "Get a new mail"

# templates/pages/account/identities.html
"Linked accounts": "Linked accounts"
"The account is linked.": "The account is linked."
"Nothing was linked.": "Nothing was linked."
"You cancelled.": "You cancelled."
"That account already belongs to another account here. Unlink it there first.": "That account already belongs to another account here. Unlink it there first."
"Unlink another account first.": "Unlink another account first."
"The provider is not answering. Try again in a moment.": "The provider is not answering. Try again in a moment."
"The provider did not confirm who you are. Try again.": "The provider did not confirm who you are. Try again."
"Accounts that can sign you in": "Accounts that can sign you in"
"Hidden address": "Hidden address"
"Mail is not forwarded": "Mail is not forwarded"
"No longer offered": "No longer offered"
"Linked on {date}": "Linked on {date}"
"Unlink {provider}": "Unlink {provider}"
"Unlink this {provider} account?": "Unlink this {provider} account?"
"You can no longer sign in with it.": "You can no longer sign in with it."
"None is linked yet.": "None is linked yet."
"Link an account": "Link an account"
"Link {provider}": "Link {provider}"

# templates/pages/account/password.html
"Change your password": "Change your password"
"Set a password": "Set a password"
"Current password": "Current password"
"Forgot it?": "Forgot it?"
"New password": "New password"
"Saving signs you out of your apps, and on all your other devices.": "Saving signs you out of your apps, and on all your other devices."
"Save password": "Save password"
"A password goes with an e-mail address. <link>Add an address</link> first.": "A password goes with an e-mail address. <link>Add an address</link> first."

# templates/pages/account/plan_change.html
"Change plan": "Change plan"
"From {old} to {new} // a change of plan": "From {old} to {new}"
"Calls stop when your quota and credits run out.": "Calls stop when your quota and credits run out."
"The change takes effect at once.": "The change takes effect at once."
"Your trial ends, and billing starts now.": "Your trial ends, and billing starts now."
"A new billing period starts now. Any overage so far is invoiced, and your unused time is credited.": "A new billing period starts now. Any overage so far is invoiced, and your unused time is credited."
"The difference for the rest of this billing period is invoiced now.": "The difference for the rest of this billing period is invoiced now."
"About {amount} is credited towards your next invoices.": "About {amount} is credited towards your next invoices."
"You pay about {amount} now, with your saved payment method.": "You pay about {amount} now, with your saved payment method."
"Whatever is due is charged now, to your saved payment method.": "Whatever is due is charged now, to your saved payment method."
"Nothing is charged now.": "Nothing is charged now."
"Confirm and pay": "Confirm and pay"
"Leave it as it is": "Leave it as it is"
"You have this already.": "You have this already."
"Back to billing": "Back to billing"

# templates/pages/account/profile.html
"Profile": "Profile"
"Language": "Language"
"Same as the browser": "Same as the browser"
"For these pages, and for the mails that we send you.": "For these pages, and for the mails that we send you."
"Save": "Save"
"E-mail address": "E-mail address"
"Verified": "Verified"
"None yet": "None yet"
"Change address": "Change address"
"Add an address": "Add an address"
"Your data": "Your data"
"Everything kept about you since {date}, as one JSON file.": "Everything kept about you since {date}, as one JSON file."
"Export my data": "Export my data"
"Close your account": "Close your account"
"This cannot be undone.": "This cannot be undone."

# templates/pages/account/recovery_codes.html
"Save your recovery codes": "Save your recovery codes"
"Two-factor authentication is on.": "Two-factor authentication is on."
"Your old recovery codes no longer work.": "Your old recovery codes no longer work."
"If you lose your phone, each of these codes signs you in once. Keep them somewhere safe: <strong>they are not shown again.</strong>": "If you lose your phone, each of these codes signs you in once. Keep them somewhere safe: <strong>they are not shown again.</strong>"
"I have saved them": "I have saved them"
"Download": "Download"

# templates/pages/account/security.html
"Security": "Security"
"Password": "Password"
"Set // said of a password": "Set"
"Not set": "Not set"
"You can sign in with your e-mail address and password.": "You can sign in with your e-mail address and password."
"Your account has no password.": "Your account has no password."
"Change password": "Change password"
"Two-factor authentication": "Two-factor authentication"
"On": "On"
"Off": "Off"
"Since {date}, signing in without a passkey needs a code from your authenticator app.": "Since {date}, signing in without a passkey needs a code from your authenticator app."
"Add a code from an app on your phone, so that a stolen password is not enough to sign in.": "Add a code from an app on your phone, so that a stolen password is not enough to sign in."
"You have {count} recovery codes left.":
  one: "You have {count} recovery code left."
  other: "You have {count} recovery codes left."
"Make new codes": "Make new codes"
"Replace your recovery codes?": "Replace your recovery codes?"
"The codes that you have now will stop working.": "The codes that you have now will stop working."
"Turn off": "Turn off"
"Turn off two-factor authentication?": "Turn off two-factor authentication?"
"Signing in will no longer need a code.": "Signing in will no longer need a code."
"Set up an authenticator app": "Set up an authenticator app"
"Passkeys": "Passkeys"
"Sign in with your fingerprint, face or device PIN, in place of a password and a code.": "Sign in with your fingerprint, face or device PIN, in place of a password and a code."
"Added {date}": "Added {date}"
"Never used": "Never used"
"Remove": "Remove"
"Remove the passkey “{name}”?": "Remove the passkey “{name}”?"
"Passkeys are not available, because browsers tie them to a domain name and this server's address, such as an IP address, is not one. Its operator can change that with the <code>issuer</code> setting.": "Passkeys are not available, because browsers tie them to a domain name and this server's address, such as an IP address, is not one. Its operator can change that with the <code>issuer</code> setting."
"You have as many passkeys as an account can. Remove one to add another.": "You have as many passkeys as an account can. Remove one to add another."
"To add a passkey, use a browser that supports them, with JavaScript on.": "To add a passkey, use a browser that supports them, with JavaScript on."
"Work laptop": "Work laptop"
"Add a passkey": "Add a passkey"

# templates/pages/account/totp.html
"1. Scan this code with the app": "1. Scan this code with the app"
"QR code for your authenticator app": "QR code for your authenticator app"
"If you cannot scan it, <link>open the app on this device</link> or type in this key:": "If you cannot scan it, <link>open the app on this device</link> or type in this key:"
"2. Enter the six digits that it shows": "2. Enter the six digits that it shows"
"Turn on": "Turn on"

# templates/pages/consent.html
"Choose an account": "Choose an account"
"Allow {app}?": "Allow {app}?"
"Choose an account for {app}": "Choose an account for {app}"
"Allow {app} to use your account?": "Allow {app} to use your account?"
"You are signed in as {account}.": "You are signed in as {account}."
"Not you?": "Not you?"
"Unverified app.": "Unverified app."
"Its details are published at {host}, and it chose its own name. Go on only if you trust that site.": "Its details are published at {host}, and it chose its own name. Go on only if you trust that site."
"The access goes to a program on this device, and any program can claim to be this app. Deny if you did not just start it.": "The access goes to a program on this device, and any program can claim to be this app. Deny if you did not just start it."
"It registered itself and chose its own name. {site} has not checked who made it.": "It registered itself and chose its own name. {site} has not checked who made it."
"Go on only if you started this yourself, on a device of yours that shows {code}. If someone sent you the code or a link, deny.": "Go on only if you started this yourself, on a device of yours that shows {code}. If someone sent you the code or a link, deny."
"It will be able to:": "It will be able to:"
"Whose plan should it use?": "Whose plan should it use?"
"Team, {role}": "Team, {role}"
"Personal": "Personal"
"Continue": "Continue"
"Allow": "Allow"
"Deny": "Deny"
"Either way, you go back to {destination}.": "Either way, you go back to {destination}."

# templates/pages/device.html
"Connect a device": "Connect a device"
"Enter the code that your device or terminal shows.": "Enter the code that your device or terminal shows."

# templates/pages/error.html
"Go to your account": "Go to your account"
"For help, write to <link>{email}</link> and quote <code>{id}</code>.": "For help, write to <link>{email}</link> and quote <code>{id}</code>."
"If you ask for help, quote <code>{id}</code>.": "If you ask for help, quote <code>{id}</code>."

# templates/pages/federation/code.html
"Check your mail": "Check your mail"
"We sent a code of 8 digits to {email}.": "We sent a code of 8 digits to {email}."
"Get a new code, or change the address": "Get a new code, or change the address"

# templates/pages/federation/link.html
"Link {provider}?": "Link {provider}?"
"The {provider} account that you just used will be able to sign in to your account, {email}.": "The {provider} account that you just used will be able to sign in to your account, {email}."
"The {provider} account {linked} will be able to sign in to your account.": "The {provider} account {linked} will be able to sign in to your account."
"The {provider} account {linked} will be able to sign in to your account, {email}.": "The {provider} account {linked} will be able to sign in to your account, {email}."
"You can unlink it later.": "You can unlink it later."
"Link and continue": "Link and continue"
"Continue without linking": "Continue without linking"

# templates/pages/federation/prove.html
"You already have an account": "You already have an account"
"Sign in to {email} once as you did before, to link {provider} to it.": "Sign in to {email} once as you did before, to link {provider} to it."
"Sign in": "Sign in"
"Sign in another way": "Sign in another way"
"Forgot your password?": "Forgot your password?"

# templates/pages/federation/signup.html
"Finish signing up": "Finish signing up"
"{provider} has confirmed who you are, as {email}.": "{provider} has confirmed who you are, as {email}."
"{provider} has confirmed who you are.": "{provider} has confirmed who you are."
"This creates a new account.": "This creates a new account."
"You are signed in as {account}, which this {provider} account is not linked to. Going on signs you out of it.": "You are signed in as {account}, which this {provider} account is not linked to. Going on signs you out of it."
"We will mail you a code to confirm it.": "We will mail you a code to confirm it."
"You may leave it empty, but then {provider} is your only way in.": "You may leave it empty, but then {provider} is your only way in."
"At least {least} characters. It lets you in without {provider} too.": "At least {least} characters. It lets you in without {provider} too."
"Create account": "Create account"
"I already have an account": "I already have an account"

# templates/pages/form_post.html
"Going back to the app": "Going back to the app"

# templates/pages/login.html
"Confirm that it is you before you go on.": "Confirm that it is you before you go on."
"to continue to {app}": "to continue to {app}"
"to join the team {team}": "to join the team {team}"
"Create an account": "Create an account"

# templates/pages/logout.html
"This request cannot go on": "This request cannot go on"
"Sign out?": "Sign out?"
"You can still sign out here.": "You can still sign out here."
"This also signs you out of the apps that you signed in to with this browser.": "This also signs you out of the apps that you signed in to with this browser."
"Stay signed in": "Stay signed in"

# templates/pages/mailed/dead_link.html
"This link no longer works": "This link no longer works"

# templates/pages/mailed/email_confirm.html
"Your account will use {email} for signing in and for mail.": "Your account will use {email} for signing in and for mail."
"Go on only if you asked for this yourself. Otherwise close this page.": "Go on only if you asked for this yourself. Otherwise close this page."
"Confirm this address": "Confirm this address"

# templates/pages/mailed/forgot.html
"Reset your password": "Reset your password"
"We will mail you a link to choose a new one.": "We will mail you a link to choose a new one."
"Back to sign in": "Back to sign in"

# templates/pages/mailed/forgot_sent.html
"If that address has an account, a link is on its way. It works for 30 minutes.": "If that address has an account, a link is on its way. It works for 30 minutes."
"Nothing after a few minutes? Look in your spam folder, or check the address.": "Nothing after a few minutes? Look in your spam folder, or check the address."
"Try again": "Try again"

# templates/pages/mailed/reset.html
"Choose a new password": "Choose a new password"
"for {email}": "for {email}"
"Save and sign in": "Save and sign in"
"This signs you out on all your other devices.": "This signs you out on all your other devices."

# templates/pages/mailed/reset_reject.html
"Cancel the reset": "Cancel the reset"
"Cancel the reset?": "Cancel the reset?"
"Someone asked to reset the password of {email}. Cancelling ends every reset link that was sent.": "Someone asked to reset the password of {email}. Cancelling ends every reset link that was sent."

# templates/pages/mailed/signup.html
"Have an account?": "Have an account?"

# templates/pages/mailed/signup_confirm.html
"Confirm your account": "Confirm your account"
"The sign-up was not made in this browser, so enter your password once more. What you enter here becomes the account's password.": "The sign-up was not made in this browser, so enter your password once more. What you enter here becomes the account's password."
"You will join the team {team}, with the role {role}.": "You will join the team {team}, with the role {role}."
"Confirm and sign in": "Confirm and sign in"

# templates/pages/mailed/signup_reject.html
"Cancel the sign-up": "Cancel the sign-up"
"Cancel the sign-up?": "Cancel the sign-up?"
"Someone asked for an account for {email}. Cancelling drops their request.": "Someone asked for an account for {email}. Cancelling drops their request."

# templates/pages/mailed/signup_sent.html
"Another mail is on its way.": "Another mail is on its way."
"We sent a mail to {email}. Open the link in it within a day to finish.": "We sent a mail to {email}. Open the link in it within a day to finish."
"Nothing after a few minutes? Look in your spam folder.": "Nothing after a few minutes? Look in your spam folder."
"Send it again": "Send it again"
"Use another address": "Use another address"

# templates/pages/pricing.html
"Pricing": "Pricing"
"An offer for you": "An offer for you"
"Buying for": "Buying for"
"This team has {count} members.":
  one: "This team has {count} member."
  other: "This team has {count} members."

# templates/pages/second_factor.html
"Enter a recovery code": "Enter a recovery code"
"Enter your code": "Enter your code"
"Use one of the codes that you saved for {account}.": "Use one of the codes that you saved for {account}."
"Use one of the codes that you saved.": "Use one of the codes that you saved."
"Use the six digits that your authenticator app shows for {account}.": "Use the six digits that your authenticator app shows for {account}."
"Use the six digits that your authenticator app shows.": "Use the six digits that your authenticator app shows."
"Recovery code": "Recovery code"
"Verify": "Verify"
"Use your authenticator app": "Use your authenticator app"
"Use a recovery code": "Use a recovery code"
"Start again": "Start again"

# templates/pages/team/activity.html
"Activity": "Activity"
"What has happened to the team, the latest first. Only its owners see this.": "What has happened to the team, the latest first. Only its owners see this."
"Nothing has happened lately.": "Nothing has happened lately."

# templates/pages/team/delete.html
"Delete the team": "Delete the team"
"The keys and apps of {team} stop working at once, and any subscription is cancelled.": "The keys and apps of {team} stop working at once, and any subscription is cancelled."
"Its {count} members keep their own accounts.":
  one: "Its member keeps their own account."
  other: "Its {count} members keep their own accounts."
"This cannot be undone, so export the team's data first if you want to keep it.": "This cannot be undone, so export the team's data first if you want to keep it."
"Delete team": "Delete team"
"Keep it // the team": "Keep it"

# templates/pages/team/invitation.html
"Join a team": "Join a team"
"Join {team}": "Join {team}"
"This team has invited {email}, with the role {role}.": "This team has invited {email}, with the role {role}."
"Once it is confirmed, open the link in your invitation again.": "Once it is confirmed, open the link in your invitation again."
"Confirm my address": "Confirm my address"
"Tell whoever invited you. Your invitation stays good, so you can try again once there is room.": "Tell whoever invited you. Your invitation stays good, so you can try again once there is room."
"Join team": "Join team"
"Its members will see your name and address, and what you use of its plan.": "Its members will see your name and address, and what you use of its plan."
"To join with this account, ask the team to invite that address.": "To join with this account, ask the team to invite that address."
"New accounts cannot be created here. If you have none for this address, ask {site} to make one, and then open this link again.": "New accounts cannot be created here. If you have none for this address, ask {site} to make one, and then open this link again."

# templates/pages/team/leave.html
"Leave the team": "Leave the team"
"You are the only member of {team}, so leaving deletes it. Its keys and apps stop working, and any subscription is cancelled. This cannot be undone.": "You are the only member of {team}, so leaving deletes it. Its keys and apps stop working, and any subscription is cancelled. This cannot be undone."
"You will no longer be able to use the plan of {team}, and will need a new invitation to come back. Keys and apps that you made for it stay with the team.": "You will no longer be able to use the plan of {team}, and will need a new invitation to come back. Keys and apps that you made for it stay with the team."
"Leave and delete team": "Leave and delete team"
"Leave team": "Leave team"
"Stay": "Stay"

# templates/pages/team/list.html
"Teams": "Teams"
"A team shares one plan and one bill, and has API keys of its own. To join one, open the link in its invitation.": "A team shares one plan and one bill, and has API keys of its own. To join one, open the link in its invitation."
"New team": "New team"
"Team name": "Team name"
"Create team": "Create team"
"To make a team, first <link>confirm your e-mail address</link>.": "To make a team, first <link>confirm your e-mail address</link>."

# templates/pages/team/members.html
"Members": "Members"
"Invite someone": "Invite someone"
"Role": "Role"
"Send invitation": "Send invitation"
"In the team": "In the team"
"You": "You"
"joined {date}": "joined {date}"
"Joined {date}": "Joined {date}"
"Role of {name}": "Role of {name}"
"Save role of {name}": "Save role of {name}"
"Save role": "Save role"
"Leave": "Leave"
"Remove {name}": "Remove {name}"
"Open invitations": "Open invitations"
"Good until {time}": "Good until {time}"
"Send again to {email}": "Send again to {email}"
"Send again": "Send again"
"Withdraw": "Withdraw"
"Withdraw the invitation to {email}?": "Withdraw the invitation to {email}?"
"Its link stops working.": "Its link stops working."

# templates/pages/team/overview.html
"This team has been disabled, so its keys and apps do not work. Contact {site} to have it enabled.": "This team has been disabled, so its keys and apps do not work. Contact {site} to have it enabled."
"Your role": "Your role"
"{count} members":
  one: "{count} member"
  other: "{count} members"
"Settings": "Settings"
"Billing address // an e-mail address": "Billing address"
"The e-mail address for receipts, and for warnings about the quota.": "The e-mail address for receipts, and for warnings about the quota."
"The team's data": "The team's data"
"Everything kept about it, as one JSON file.": "Everything kept about it, as one JSON file."
"Export data": "Export data"
"Your own account stays as it is.": "Your own account stays as it is."

# templates/pages/team/remove.html
"Remove a member": "Remove a member"
"Secrets to roll": "Secrets to roll"
"{name} will no longer be able to use the team's plan, and their tokens for it will stop working at once. Their own account stays as it is.": "{name} will no longer be able to use the team's plan, and their tokens for it will stop working at once. Their own account stays as it is."
"They have been shown the secret of none of the team's keys and apps.": "They have been shown the secret of none of the team's keys and apps."
"Remove member": "Remove member"
"Keep them // one member": "Keep them"
"Secrets that they have seen": "Secrets that they have seen"
"These belong to the team and go on working, for anyone who has kept a copy. Roll each: give it a new secret, and put that into your programs.": "These belong to the team and go on working, for anyone who has kept a copy. Roll each: give it a new secret, and put that into your programs."
"Remove the member first, or they could roll it again. This list stays afterwards.": "Remove the member first, or they could roll it again. This list stays afterwards."
"API app": "API app"
"Nothing is left to roll. This person is not in the team, and has been shown no secret that still works.": "Nothing is left to roll. This person is not in the team, and has been shown no secret that still works."
"Back to the members": "Back to the members"
"Rolled // given a new secret": "Rolled"
"The secret that they saw works until {time}.": "The secret that they saw works until {time}."

# internal/access/accounts/checkout.go
"Give either price or pack, not both.": "Give either price or pack, not both."

# internal/access/apikeys/apikeys.go
"Give the key a name: one line of up to {most} characters.": "Give the key a name: one line of up to {most} characters."
"The scope {scope} is not available to API keys.": "The scope {scope} is not available to API keys."
"The expiry must be in the future, and within 100 years.": "The expiry must be in the future, and within 100 years."
"An account can have at most {count} API keys.":
  one: "An account can have at most {count} API key."
  other: "An account can have at most {count} API keys."
"This key has expired. Make a new one.": "This key has expired. Make a new one."
"There is no such API key.": "There is no such API key."

# internal/access/apikeys/list.go
"The API key “{name}”": "The API key “{name}”"

# internal/access/clients/documents.go
"The app's metadata document is not valid. {reason}": "The app's metadata document is not valid. {reason}"
"The app's metadata document could not be fetched from its client_id: {reason}.": "The app's metadata document could not be fetched from its client_id: {reason}."
"The app's metadata document could not be fetched from its client_id: its server gave no answer over https. Check the address, or try again.": "The app's metadata document could not be fetched from its client_id: its server gave no answer over https. Check the address, or try again."
"The app's metadata document could not be fetched from its client_id. Try again in a moment.": "The app's metadata document could not be fetched from its client_id. Try again in a moment."

# internal/access/clients/scopes.go
"Know which account is yours": "Know which account is yours"
"See your name and role": "See your name and role"
"See your e-mail address": "See your e-mail address"
"See your plan and quota": "See your plan and quota"
"Keep this access while you are away": "Keep this access while you are away"
"Administer this server with all your powers": "Administer this server with all your powers"
"Use the permission “{scope}”": "Use the permission “{scope}”"

# internal/access/clients/validate.go
"The name must be one line of at most {most} characters.": "The name must be one line of at most {most} characters."

# internal/access/grants/device_codes.go
"This code is wrong, used or expired. Check it, or start again on your device.": "This code is wrong, used or expired. Check it, or start again on your device."

# internal/access/guard/sign_in.go
"Sign in again to make this change.": "Sign in again to make this change."
"Sign in again, with your second factor, to go on.": "Sign in again, with your second factor, to go on."

# internal/access/guard/team.go
"Only the team's owners may do this.": "Only the team's owners may do this."
"Only the team's admins and owners may do this.": "Only the team's admins and owners may do this."
"Only the team's members may do this.": "Only the team's members may do this."

# internal/access/selfservice/apps.go
"Give the app a name.": "Give the app a name."
"The scope {scope} is not available to your apps.": "The scope {scope} is not available to your apps."
"An account can have at most {count} apps.":
  one: "An account can have at most {count} app."
  other: "An account can have at most {count} apps."
"The API app “{name}”": "The API app “{name}”"
"You have no such app.": "You have no such app."

# internal/access/selfservice/connections.go
"This app needs no consent. Sign the device out instead.": "This app needs no consent. Sign the device out instead."
"Your consent to the app “{name}”": "Your consent to the app “{name}”"

# internal/access/selfservice/sessions.go
"You have no such session.": "You have no such session."
"Someone signed in to your account has signed out {number} of its devices as lost or stolen:": "Someone signed in to your account has signed out {number} of its devices as lost or stolen:"
"Someone signed in to your account has signed out {number} of its devices because of a security breach:": "Someone signed in to your account has signed out {number} of its devices because of a security breach:"
"an unknown address // in place of an IP address": "an unknown address"
"{device}, last used from {ip}": "{device}, last used from {ip}"
"A device was signed out of your account": "A device was signed out of your account"
"The reason must be one of {reasons}.": "The reason must be one of {reasons}."

# internal/access/sessions/start.go
"This account has been disabled.": "This account has been disabled."
"The account's sign-in details have just changed. Sign in again.": "The account's sign-in details have just changed. Sign in again."

# internal/access/sessions/summary.go
"{kind} app // as in iOS app": "{kind} app"
"{program} on {system} // as in Firefox on Windows": "{program} on {system}"
"Unknown device": "Unknown device"

# internal/access/tokens/team.go
"There is no such team, or you are not in it.": "There is no such team, or you are not in it."
"This team has been disabled.": "This team has been disabled."
"This server has no teams: teams.enabled is off.": "This server has no teams: teams.enabled is off."

# internal/app/operator.go
"Admin console": "Admin console"

# internal/doors/pages/api_keys.go
"Write the limit for {meter} as a whole number.": "Write the limit for {meter} as a whole number."
"The key has been revoked, and has stopped working.": "The key has been revoked, and has stopped working."

# internal/doors/pages/apps.go
"The app has been deleted, and its tokens have stopped working.": "The app has been deleted, and its tokens have stopped working."

# internal/doors/pages/billing.go
"Back to the app": "Back to the app"
"You can close this page. The app will show any change to your plan.": "You can close this page. The app will show any change to your plan."

# internal/doors/pages/billing_shares.go
"A revoked key": "A revoked key"
"A former member or app": "A former member or app"

# internal/doors/pages/billing_usage.go
"Your cap has been removed.": "Your cap has been removed."
"The cap must be a whole number, or empty for none.": "The cap must be a whole number, or empty for none."
"Your cap has been saved.": "Your cap has been saved."

# internal/doors/pages/billing_views.go
"{count} requests {interval}":
  one: "{count} request {interval}"
  other: "{count} requests {interval}"
"every {count} seconds // how often":
  one: "a second"
  other: "every {count} seconds"
"every {count} minutes // how often":
  one: "a minute"
  other: "every {count} minutes"
"every {count} hours // how often":
  one: "an hour"
  other: "every {count} hours"
"every {count} days // how often":
  one: "a day"
  other: "every {count} days"
"every {count} weeks // how often":
  one: "a week"
  other: "every {count} weeks"
"every {count} months // how often":
  one: "a month"
  other: "every {count} months"
"every {count} years // how often":
  one: "a year"
  other: "every {count} years"
"{symbol}{amount} // money, as in $20": "{symbol}{amount}"
"{currency} {amount} // money, as in CHF 20": "{currency} {amount}"
"Ends on {date}": "Ends on {date}"
"Renews on {date}": "Renews on {date}"
"Ended on {date}": "Ended on {date}"
"{used} used, no limit": "{used} used, no limit"
"{used} of {limit} used": "{used} of {limit} used"
"{amount} left": "{amount} left"
"{amount} left, with your credits": "{amount} left, with your credits"
"{left}; {amount} set aside for calls under way // left is, for example, “5 left”": "{left}; {amount} set aside for calls under way"
"Active": "Active"
"Trial": "Trial"
"Payment due": "Payment due"
"Your last payment failed. Update your payment method to keep your plan.": "Your last payment failed. Update your payment method to keep your plan."
"Your last payment failed. Update your payment method to get your plan back.": "Your last payment failed. Update your payment method to get your plan back."
"Payment pending": "Payment pending"
"Your first payment has not come through. Your plan starts when it does.": "Your first payment has not come through. Your plan starts when it does."
"Paused": "Paused"
"Your subscription is paused.": "Your subscription is paused."
"Ended": "Ended"
"Your trial has ended. Choose a plan to go on.": "Your trial has ended. Choose a plan to go on."
"Your subscription does not match any of our plans. Please contact us.": "Your subscription does not match any of our plans. Please contact us."

# internal/doors/pages/connections.go
"The app no longer has access.": "The app no longer has access."

# internal/doors/pages/credentials.go
"Your password is saved, and your other devices are signed out.": "Your password is saved, and your other devices are signed out."
"Check your mail at that address. Nothing changes until you confirm the link or the code in it.": "Check your mail at that address. Nothing changes until you confirm the link or the code in it."
"It has all ended, and your other devices are signed out.": "It has all ended, and your other devices are signed out."

# internal/doors/pages/devices.go
"The device has been signed out.": "The device has been signed out."
"You are signed out everywhere": "You are signed out everywhere"
"Every device has to sign in again.": "Every device has to sign in again."
"Sign in again": "Sign in again"
"Other devices signed out: {number}.": "Other devices signed out: {number}."
"If someone else may know your password, change it too.": "If someone else may know your password, change it too."

# internal/doors/pages/elsewhere.go
"You started in another browser or on another device. Go back there and sign in with your password to continue to where you were.": "You started in another browser or on another device. Go back there and sign in with your password to continue to where you were."
"You started in another browser or on another device. Go back there and sign in with your password to continue to {app}.": "You started in another browser or on another device. Go back there and sign in with your password to continue to {app}."
"Your account is ready": "Your account is ready"

# internal/doors/pages/email_confirm.go
"Your account now uses {email}.": "Your account now uses {email}."
"Sign in to confirm": "Sign in to confirm"
"This link works only in the account that asked for it. If you did not ask, close this page: nobody gets your address.": "This link works only in the account that asked for it. If you did not ask, close this page: nobody gets your address."
"Address confirmed": "Address confirmed"

# internal/doors/pages/federation.go
"This identity provider is set up for apps only.": "This identity provider is set up for apps only."
"{provider} does not answer with a form.": "{provider} does not answer with a form."

# internal/doors/pages/federation_account.go
"The account is unlinked.": "The account is unlinked."

# internal/doors/pages/federation_pending.go
"Another sign-in was started in this browser. Start again.": "Another sign-in was started in this browser. Start again."
"another account // in place of an address": "another account"

# internal/doors/pages/invitation.go
"Open your invitation again": "Open your invitation again"
"You are signed in. To join the team, open the link in the invitation's mail once more.": "You are signed in. To join the team, open the link in the invitation's mail once more."
"See your teams": "See your teams"
"You have been signed out. Sign in to join the team.": "You have been signed out. Sign in to join the team."
"You have joined the team “{team}”.": "You have joined the team “{team}”."
"Your account is ready, but you have not joined the team yet.": "Your account is ready, but you have not joined the team yet."
"To try again, open the link in your invitation.": "To try again, open the link in your invitation."

# internal/doors/pages/labelled.go
"{price} per {units} // as in $1.50 per 1,000": "{price} per {units}"

# internal/doors/pages/plan_change.go
"Your subscription has been changed.": "Your subscription has been changed."
"Your plan is now {plan}.": "Your plan is now {plan}."

# internal/doors/pages/pricing.go
"Free // the price of a plan": "Free"
"for {count} days // follows “Free”":
  one: "for {count} day"
  other: "for {count} days"
"option {number}": "option {number}"
"Unlimited {meter}": "Unlimited {meter}"
"{quota} a month": "{quota} a month"
"{count} devices at a time":
  one: "{count} device at a time"
  other: "{count} devices at a time"
"Up to {count} team members":
  one: "Up to {count} team member"
  other: "Up to {count} team members"
"{price} per member // price is “$20 a month”, or only “a month”": "{price} per member"
"billed by use // in place of a price": "billed by use"
"More {meter}: {price}.": "More {meter}: {price}."
"More {meter}: {price}, up to {limit} more.": "More {meter}: {price}, up to {limit} more."
"Free for {count} days, if you have not had a trial.":
  one: "Free for {count} day, if you have not had a trial."
  other: "Free for {count} days, if you have not had a trial."
"{price} each": "{price} each"
"{price} {interval} // as in $20 a month": "{price} {interval}"

# internal/doors/pages/profile.go
"Your name has been saved.": "Your name has been saved."
"Your profile has been saved.": "Your profile has been saved."
"Type the word “{word}” to go ahead.": "Type the word “{word}” to go ahead."
"Your account has been deleted": "Your account has been deleted"
"You are signed out everywhere. You can close this page.": "You are signed out everywhere. You can close this page."

# internal/doors/pages/reset.go
"Get a new link": "Get a new link"
"Reset cancelled": "Reset cancelled"
"Your password stays as it is, and the link no longer works.": "Your password stays as it is, and the link no longer works."

# internal/doors/pages/security.go
"Two-factor authentication is off.": "Two-factor authentication is off."
"Passkey added.": "Passkey added."
"Passkey removed. You can also delete it from your device.": "Passkey removed. You can also delete it from your device."

# internal/doors/pages/signup.go
"Sign up again": "Sign up again"
"This sign-up is no longer waiting": "This sign-up is no longer waiting"
"If you have confirmed it, here or on another device, go on. Otherwise, sign up again from the sign-in page.": "If you have confirmed it, here or on another device, go on. Otherwise, sign up again from the sign-in page."
"Sign-up cancelled": "Sign-up cancelled"
"No account was created, and the link no longer works.": "No account was created, and the link no longer works."

# internal/doors/pages/team_members.go
"An invitation is on its way to {email}.": "An invitation is on its way to {email}."
"The invitation has been withdrawn, and its link no longer works.": "The invitation has been withdrawn, and its link no longer works."
"{name} now has the role {role}.": "{name} now has the role {role}."
"The member has been removed, and their tokens for the team have stopped working.": "The member has been removed, and their tokens for the team have stopped working."

# internal/doors/pages/team_narrator.go
"A former member": "A former member"
"{who}: {event}.": "{who}: {event}."
"{who} made the team “{name}”.": "{who} made the team “{name}”."
"{who} renamed the team to “{name}”.": "{who} renamed the team to “{name}”."
"{who} changed the billing address to {email}.": "{who} changed the billing address to {email}."
"{who} changed its own records on the team.": "{who} changed its own records on the team."
"{who} disabled the team.": "{who} disabled the team."
"{who} enabled the team.": "{who} enabled the team."
"{who} exported the team's data.": "{who} exported the team's data."
"{who} invited {email} as {role}.": "{who} invited {email} as {role}."
"{who} withdrew the invitation to {email}.": "{who} withdrew the invitation to {email}."
"{who} made the API key “{name}”.": "{who} made the API key “{name}”."
"{who} gave the API key “{name}” a new secret.": "{who} gave the API key “{name}” a new secret."
"{who} revoked the API key “{name}”.": "{who} revoked the API key “{name}”."
"a former member": "a former member"
"{who} changed the role of {member} to {role}.": "{who} changed the role of {member} to {role}."
"{who} joined as {role}.": "{who} joined as {role}."
"{who} added {member} as {role}.": "{who} added {member} as {role}."
"{who} left the team.": "{who} left the team."
"{who} removed {member}.": "{who} removed {member}."
"an API app // the object of a sentence": "an API app"
"the API app “{name}” // the object of a sentence": "the API app “{name}”"
"{who} made {app}.": "{who} made {app}."
"{who} changed {app}.": "{who} changed {app}."
"{who} disabled {app}.": "{who} disabled {app}."
"{who} enabled {app}.": "{who} enabled {app}."
"{who} gave {app} a new secret.": "{who} gave {app} a new secret."
"{who} deleted {app}.": "{who} deleted {app}."

# internal/doors/pages/team_narrator_billing.go
"The plan changed from {old} to {new}.": "The plan changed from {old} to {new}."
"{who} granted the plan {plan} in place of the retired {old}.": "{who} granted the plan {plan} in place of the retired {old}."
"{who} granted the plan {plan} until {time}.": "{who} granted the plan {plan} until {time}."
"{who} granted the plan {plan} without an end.": "{who} granted the plan {plan} without an end."
"The grant of the plan {plan} ended.": "The grant of the plan {plan} ended."
"{who} offered the plan {plan} until {time}.": "{who} offered the plan {plan} until {time}."
"The number of paid seats became {number}.": "The number of paid seats became {number}."
"{who} linked the team to its record at Stripe.": "{who} linked the team to its record at Stripe."
"The team was unlinked from its record at Stripe.": "The team was unlinked from its record at Stripe."
"{who} allowed overage of {meter} up to {cap}.": "{who} allowed overage of {meter} up to {cap}."
"{who} allowed overage of {meter} without a cap.": "{who} allowed overage of {meter} without a cap."
"{who} added credits: {credits}.": "{who} added credits: {credits}."
"Credits were bought: {credits}, the pack {pack}.": "Credits were bought: {credits}, the pack {pack}."
"Credits were taken back: {amount} of {credits}, for the payment {payment}.": "Credits were taken back: {amount} of {credits}, for the payment {payment}."
"the default plan": "the default plan"

# internal/doors/pages/team_settings.go
"The team's settings have been saved.": "The team's settings have been saved."
"The team “{team}” has been deleted.": "The team “{team}” has been deleted."
"You have left the team “{team}”.": "You have left the team “{team}”."

# internal/doors/pages/teams.go
"Personal account": "Personal account"
"Overview": "Overview"
"All teams…": "All teams…"
"The team is ready. Invite its members here.": "The team is ready. Invite its members here."

# internal/doors/web/assets.go
"There is no such file.": "There is no such file."

# internal/doors/web/body.go
"The parameters are not correctly URL-encoded. Write a percent sign as %25.": "The parameters are not correctly URL-encoded. Write a percent sign as %25."

# internal/doors/web/browser.go
"Set up a second factor": "Set up a second factor"
"Admins need an authenticator app here. The console opens once you have one.": "Admins need an authenticator app here. The console opens once you have one."

# internal/doors/web/pages.go
"This form was sent from another site, so nothing was done. Open the page yourself and try again.": "This form was sent from another site, so nothing was done. Open the page yourself and try again."
"There is no page at this address.": "There is no page at this address."
"Send the parameters as {type}.": "Send the parameters as {type}."
"Page not found": "Page not found"
"Not allowed": "Not allowed"
"Too many attempts": "Too many attempts"
"Back in a moment": "Back in a moment"
"Something went wrong": "Something went wrong"

# internal/doors/web/router.go
"This address has a slash or a dot too many. Its path should be {path}.": "This address has a slash or a dot too many. Its path should be {path}."
"This address takes only {methods}.": "This address takes only {methods}."

# internal/doors/web/steps.go
"This is already done": "This is already done"
"You finished this step earlier, so nothing has been changed now.": "You finished this step earlier, so nothing has been changed now."

# internal/identity/credentials/credentials.go
"This link has expired, has been used, or was cancelled.": "This link has expired, has been used, or was cancelled."

# internal/identity/credentials/email.go
"This is your address already.": "This is your address already."

# internal/identity/credentials/email_confirm.go
"Another account asked for this address. If that account is yours, sign in to it. If not, do nothing: it does not get the address.": "Another account asked for this address. If that account is yours, sign in to it. If not, do nothing: it does not get the address."
"No change of address is waiting. It has expired, is done, or was cancelled.": "No change of address is waiting. It has expired, is done, or was cancelled."

# internal/identity/credentials/lasting.go
"This would remove every way to sign in. Set a password first.": "This would remove every way to sign in. Set a password first."
"All other access to your account was ended": "All other access to your account was ended"
"Your other devices were signed out, and your API keys and apps, consents, passkeys and linked accounts were removed. Only your password signs in now.": "Your other devices were signed out, and your API keys and apps, consents, passkeys and linked accounts were removed. Only your password signs in now."

# internal/identity/credentials/messages.go
"Confirm your new account": "Confirm your new account"
"Someone signed up for {site} with this address. If it was you, confirm it to create your account.": "Someone signed up for {site} with this address. If it was you, confirm it to create your account."
"Confirm my account": "Confirm my account"
"If it was not you, do not confirm. No account is created without you.": "If it was not you, do not confirm. No account is created without you."
"Someone tried to sign up for {site} with this address, which has an account already. Nothing was changed. If it was not you, there is nothing to do.": "Someone tried to sign up for {site} with this address, which has an account already. Nothing was changed. If it was not you, there is nothing to do."
"Reset it": "Reset it"
"Someone asked to reset the password of your {site} account.": "Someone asked to reset the password of your {site} account."
"If it was not you, your password stays as it is.": "If it was not you, your password stays as it is."
"Choose your password": "Choose your password"
"Choose my password": "Choose my password"
"Your {site} account is ready. We could not be sure that the password given at sign-up came from you, so it was not kept. Please choose it again.": "Your {site} account is ready. We could not be sure that the password given at sign-up came from you, so it was not kept. Please choose it again."
"Too late?": "Too late?"
"Confirm your e-mail address": "Confirm your e-mail address"
"Someone asked to use this address for their {site} account. If it was not you, ignore this mail, and give its link and code to nobody.": "Someone asked to use this address for their {site} account. If it was not you, ignore this mail, and give its link and code to nobody."
"Open the link where you are signed in to that account, or enter this code there:": "Open the link where you are signed in to that account, or enter this code there:"
"This address already has an account": "This address already has an account"
"Someone asked to move another {site} account to this address. An address can have only one account, so nothing was changed.": "Someone asked to move another {site} account to this address. An address can have only one account, so nothing was changed."
"Your {site} account has a new password. Your other devices were signed out.": "Your {site} account has a new password. Your other devices were signed out."
"Until now this address had not been confirmed, so someone else may have set the account up.": "Until now this address had not been confirmed, so someone else may have set the account up."
"Any authenticator app, passkeys, linked accounts, consents, and API keys and apps that it had were removed. Set up again those that were yours.": "Any authenticator app, passkeys, linked accounts, consents, and API keys and apps that it had were removed. Set up again those that were yours."
"API keys and apps, consents, passkeys and linked accounts still work after a new password. Yours are:": "API keys and apps, consents, passkeys and linked accounts still work after a new password. Yours are:"
"If one of them is not yours, end them all. You can also remove an API app by itself, at {appsUrl} and an API key at {keysUrl}": "If one of them is not yours, end them all. You can also remove an API app by itself, at {appsUrl} and an API key at {keysUrl}"
"Your password was changed": "Your password was changed"
"Review or end them": "Review or end them"
"Your e-mail address is about to change": "Your e-mail address is about to change"
"Someone signed in to your {site} account asked to change its address to {email}.": "Someone signed in to your {site} account asked to change its address to {email}."
"It changes once the link sent there is confirmed. Changing or resetting your password before then cancels it.": "It changes once the link sent there is confirmed. Changing or resetting your password before then cancels it."
"Your e-mail address was changed": "Your e-mail address was changed"
"Your {site} account now uses {email}, and no longer this address.": "Your {site} account now uses {email}, and no longer this address."
"If you did not expect this, contact {site} at once.": "If you did not expect this, contact {site} at once."

# internal/identity/credentials/password.go
"The account's sign-in details have just changed. Try again.": "The account's sign-in details have just changed. Try again."
"A password goes with an e-mail address, and this account has none. Add an address first.": "A password goes with an e-mail address, and this account has none. Add an address first."
"Enter your current password.": "Enter your current password."
"The current password is wrong.": "The current password is wrong."

# internal/identity/credentials/signup.go
"New accounts cannot be created here.": "New accounts cannot be created here."

# internal/identity/external/arrive.go
"No account is linked to this {provider} account, and sign-up is closed. If you have an account, sign in another way and link it.": "No account is linked to this {provider} account, and sign-up is closed. If you have an account, sign in another way and link it."
"This {provider} account is already linked to an account here. Sign in with it.": "This {provider} account is already linked to an account here. Sign in with it."

# internal/identity/external/identities.go
"No identity provider of this name is set up.": "No identity provider of this name is set up."
"Signing in with {provider} was cancelled.": "Signing in with {provider} was cancelled."
"{provider} did not confirm who you are. Try again.": "{provider} did not confirm who you are. Try again."
"Signing in with {provider} is not possible right now. Try again in a moment.": "Signing in with {provider} is not possible right now. Try again in a moment."
"This sign-in has expired, is already done, or was started in another browser. Start again.": "This sign-in has expired, is already done, or was started in another browser. Start again."

# internal/identity/external/link.go
"There is no such user.": "There is no such user."
"Sign in to the account of {email} to link it.": "Sign in to the account of {email} to link it."
"You were signed out meanwhile, so nothing was linked.": "You were signed out meanwhile, so nothing was linked."
"{provider} was linked to your account": "{provider} was linked to your account"
"{account} can now sign in to your account. You can unlink it at {url} // account is “The Google account a@example.com”": "{account} can now sign in to your account. You can unlink it at {url}"
"The subject must be the provider's sub claim.": "The subject must be the provider's sub claim."
"No more accounts can be linked. Unlink one first.": "No more accounts can be linked. Unlink one first."
"This account is not linked.": "This account is not linked."
"This is your only way to sign in. Add a password or another way first.": "This is your only way to sign in. Add a password or another way first."
"This is this user's only way to sign in. Add a password or another way first.": "This is this user's only way to sign in. Add a password or another way first."
"{provider} was unlinked from your account": "{provider} was unlinked from your account"
"{account} can no longer sign in to your account.": "{account} can no longer sign in to your account."
"An account at {provider}": "An account at {provider}"
"The {provider} account {email}": "The {provider} account {email}"

# internal/identity/external/signup.go
"Enter an e-mail address.": "Enter an e-mail address."
"Choose a password.": "Choose a password."
"Your code to confirm this address": "Your code to confirm this address"
"Enter this code where you are signing up with {provider}:": "Enter this code where you are signing up with {provider}:"
"Give it to nobody else. If you are not signing up, ignore this mail: without the code, your address is not used.": "Give it to nobody else. If you are not signing up, ignore this mail: without the code, your address is not used."
"No code has been sent for this sign-up.": "No code has been sent for this sign-up."

# internal/identity/external/trip.go
"The answer from {provider} is too long.": "The answer from {provider} is too long."

# internal/identity/factors/ceremony.go
"Passkeys need an issuer with a domain name, and this server's has none.": "Passkeys need an issuer with a domain name, and this server's has none."
"The passkey request has expired or was already used. Try again.": "The passkey request has expired or was already used. Try again."

# internal/identity/factors/challenge.go
"This sign-in has expired or is already finished. Sign in again.": "This sign-in has expired or is already finished. Sign in again."
"Wrong codes were entered for your account": "Wrong codes were entered for your account"
"Someone passed the first step of signing in to your account, then entered several wrong codes.": "Someone passed the first step of signing in to your account, then entered several wrong codes."
"Codes from your authenticator app are paused for a while. Recovery codes and passkeys still work.": "Codes from your authenticator app are paused for a while. Recovery codes and passkeys still work."
"A recovery code was used": "A recovery code was used"
"A recovery code was used to sign in to your account.": "A recovery code was used to sign in to your account."
"You have one fewer, and can make new ones on your account's security page. // recovery codes": "You have one fewer, and can make new ones on your account's security page."
"You have {number} left, and can make new ones on your account's security page. // recovery codes": "You have {number} left, and can make new ones on your account's security page."

# internal/identity/factors/enrolment.go
"Two-factor authentication is already on. Turn it off first to use another app.": "Two-factor authentication is already on. Turn it off first to use another app."
"Two-factor authentication is not on.": "Two-factor authentication is not on."
"Two-factor authentication is on": "Two-factor authentication is on"
"An authenticator app was added to your account. Signing in now needs a code from it, a recovery code or a passkey.": "An authenticator app was added to your account. Signing in now needs a code from it, a recovery code or a passkey."
"The set-up has expired or was never begun. Start again with a new QR code.": "The set-up has expired or was never begun. Start again with a new QR code."
"Two-factor authentication is off": "Two-factor authentication is off"
"The authenticator app and the recovery codes were removed from your account. Signing in no longer needs a code.": "The authenticator app and the recovery codes were removed from your account. Signing in no longer needs a code."

# internal/identity/factors/passkey_signin.go
"This passkey does not sign in here. It may have been removed from the account.": "This passkey does not sign in here. It may have been removed from the account."
"This passkey may have been copied. Sign in another way, and replace it.": "This passkey may have been copied. Sign in another way, and replace it."

# internal/identity/factors/passkeys.go
"An account can have {most} passkeys. Remove one first.": "An account can have {most} passkeys. Remove one first."
"A passkey was added": "A passkey was added"
"The passkey “{name}” was added to your account. It signs in without a password or a code, until it is removed on your account's security page.": "The passkey “{name}” was added to your account. It signs in without a password or a code, until it is removed on your account's security page."
"The passkey could not be verified. It must be made for this site, and be protected by a PIN, fingerprint or face.": "The passkey could not be verified. It must be made for this site, and be protected by a PIN, fingerprint or face."
"The credential is not a PublicKeyCredential in its JSON form.": "The credential is not a PublicKeyCredential in its JSON form."
"This passkey is already registered.": "This passkey is already registered."
"You have no such passkey.": "You have no such passkey."
"A passkey was removed": "A passkey was removed"
"The passkey “{name}” was removed from your account, and no longer signs in.": "The passkey “{name}” was removed from your account, and no longer signs in."

# internal/identity/factors/recovery.go
"You have new recovery codes": "You have new recovery codes"
"New recovery codes were made for your account. The old ones no longer work.": "New recovery codes were made for your account. The old ones no longer work."

# internal/identity/factors/summary.go
"Your two-factor settings were reset": "Your two-factor settings were reset"
"An administrator reset your account's authenticator app, recovery codes and passkeys. You can set them up again on your account's security page.": "An administrator reset your account's authenticator app, recovery codes and passkeys. You can set them up again on your account's security page."
"The passkey “{name}”": "The passkey “{name}”"

# internal/identity/factors/totp.go
"That code is not right. Check it and try again.": "That code is not right. Check it and try again."
"That code has been used. Wait for the app to show the next one.": "That code has been used. Wait for the app to show the next one."

# internal/identity/password/policy.go
"The password is not valid UTF-8 text.": "The password is not valid UTF-8 text."
"The password needs at least {least} characters.": "The password needs at least {least} characters."
"The password can have at most {most} characters.": "The password can have at most {most} characters."
"The password must not be the e-mail address, which is guessed first. Choose another.": "The password must not be the e-mail address, which is guessed first. Choose another."
"This password is among the most common ones, which are guessed first. Choose another.": "This password is among the most common ones, which are guessed first. Choose another."

# internal/identity/teams/accept.go
"This invitation is for another e-mail address. Sign in with the one that it was sent to.": "This invitation is for another e-mail address. Sign in with the one that it was sent to."
"Confirm your e-mail address before you join a team.": "Confirm your e-mail address before you join a team."

# internal/identity/teams/handle.go
"Only the server's admins may do this.": "Only the server's admins may do this."

# internal/identity/teams/invitations.go
"A team can have at most {most} open invitations. Withdraw some first.": "A team can have at most {most} open invitations. Withdraw some first."
"An administrator": "An administrator"
"A member": "A member"
"You are invited to a team on {site}": "You are invited to a team on {site}"
"{inviter} has invited you to join the team “{team}” on {site}, with the role {role}.": "{inviter} has invited you to join the team “{team}” on {site}, with the role {role}."
"If you did not expect it, there is nothing to do.": "If you did not expect it, there is nothing to do."
"See the invitation": "See the invitation"
"There is no such invitation.": "There is no such invitation."
"This invitation has expired, been used or been withdrawn. Ask the team for a new one.": "This invitation has expired, been used or been withdrawn. Ask the team for a new one."

# internal/identity/teams/leaving.go
"This account is the only owner of the team “{team}”. Make another member an owner first, or delete the team.": "This account is the only owner of the team “{team}”. Make another member an owner first, or delete the team."

# internal/identity/teams/members.go
"The team has no such member.": "The team has no such member."
"The role must be owner, admin or member.": "The role must be owner, admin or member."
"This person is in the team already.": "This person is in the team already."
"The team is full: its limit on members is {most}. An owner can make room, or change its plan.": "The team is full: its limit on members is {most}. An owner can make room, or change its plan."
"This is the team's only owner. Make another member an owner first, or delete the team.": "This is the team's only owner. Make another member an owner first, or delete the team."

# internal/identity/teams/teams.go
"Confirm your e-mail address before you make a team.": "Confirm your e-mail address before you make a team."
"A disabled user cannot be a team's only owner.": "A disabled user cannot be a team's only owner."
"Give the team a name: one line of up to {most} characters.": "Give the team a name: one line of up to {most} characters."
"A user can be in at most {most} teams.": "A user can be in at most {most} teams."

# internal/identity/users/input.go
"The name must be one line of text.": "The name must be one line of text."
"The name can have at most {most} characters.": "The name can have at most {most} characters."
"The language must be one of {languages}, or empty.": "The language must be one of {languages}, or empty."

# internal/identity/users/profile.go
"As you asked, your account has been deleted. Its devices are signed out, its apps have stopped working, and any subscription is being cancelled.": "As you asked, your account has been deleted. Its devices are signed out, its apps have stopped working, and any subscription is being cancelled."

# internal/identity/users/terms.go
"An account needs the terms to be accepted.": "An account needs the terms to be accepted."

# internal/identity/users/users.go
"An account with this e-mail address already exists.": "An account with this e-mail address already exists."
"The role must be user or admin.": "The role must be user or admin."
"The e-mail address or password is wrong.": "The e-mail address or password is wrong."

# internal/operate/operator/sessions.go
"An administrator signed you out": "An administrator signed you out"
"An administrator has signed you out on {count} of your devices.":
  one: "An administrator has signed you out on one of your devices."
  other: "An administrator has signed you out on {count} of your devices."
"You will have to sign in again there.": "You will have to sign in again there."
"Reason: {reason}": "Reason: {reason}"

# internal/platform/clock/clock.go
"Write {field} as a date like 2030-01-31, or a time like 2030-01-31T12:00:00Z.": "Write {field} as a date like 2030-01-31, or a time like 2030-01-31T12:00:00Z."

# internal/platform/labels/labels.go
"{amount} {meter} // as in 1,000 credits": "{amount} {meter}"
"{amount} of {meter} // as in: 10 hours of transcription": "{amount} of {meter}"
"{amount} {unit} // a number and its unit": "{amount} {unit}"

# internal/platform/labels/units.go
"{count} hours":
  one: "{count} hour"
  other: "{count} hours"
"{count} minutes":
  one: "{count} minute"
  other: "{count} minutes"
"{count} seconds":
  one: "{count} second"
  other: "{count} seconds"
"{count} milliseconds":
  one: "{count} millisecond"
  other: "{count} milliseconds"
"{count} bytes":
  one: "{count} byte"
  other: "{count} bytes"
"{count} requests":
  one: "{count} request"
  other: "{count} requests"
"{count} characters":
  one: "{count} character"
  other: "{count} characters"
"{count} tokens // of a language model":
  one: "{count} token"
  other: "{count} tokens"
"{larger} {smaller} // as in: 2 hours 30 minutes": "{larger} {smaller}"

# internal/platform/mail/code.go
"That was too many wrong codes. Ask for a new one.": "That was too many wrong codes. Ask for a new one."
"That is not the code in the latest mail.": "That is not the code in the latest mail."
"The link works once, until {time}.": "The link works once, until {time}."

# internal/platform/mail/mail.go
"If you did not expect this, reset your password and check your devices.": "If you did not expect this, reset your password and check your devices."

# internal/platform/mailbox/mailbox.go
"Enter an e-mail address like name@example.com.": "Enter an e-mail address like name@example.com."
"The character {character} cannot be told from another in an address. Type the address in lower case.": "The character {character} cannot be told from another in an address. Type the address in lower case."

# internal/platform/problem/problem.go
"The service cannot answer right now. Try again in a moment.": "The service cannot answer right now. Try again in a moment."
"The page cursor is not valid. Start again from the first page.": "The page cursor is not valid. Start again from the first page."
"Something went wrong on our side.": "Something went wrong on our side."
"The request body is larger than 1 MiB.": "The request body is larger than 1 MiB."

# internal/platform/ratelimit/ratelimit.go
"Too many attempts. Try again in {count} minutes.":
  one: "Too many attempts. Try again in a minute."
  other: "Too many attempts. Try again in {count} minutes."

# internal/platform/words/dates.go
"Jan": "Jan"
"Feb": "Feb"
"Mar": "Mar"
"Apr": "Apr"
"May // short": "May"
"Jun": "Jun"
"Jul": "Jul"
"Aug": "Aug"
"Sep": "Sep"
"Oct": "Oct"
"Nov": "Nov"
"Dec": "Dec"
"{day} {month} {year} // a date with a short month": "{day} {month} {year}"
"January": "January"
"February": "February"
"March": "March"
"April": "April"
"May": "May"
"June": "June"
"July": "July"
"August": "August"
"September": "September"
"October": "October"
"November": "November"
"December": "December"
"{day} {month} {year} // a date with a full month": "{day} {month} {year}"
"{date}, {time} UTC": "{date}, {time} UTC"

# provider/authorize.go
"This sign-in has expired. Go back to the app and start again.": "This sign-in has expired. Go back to the app and start again."

# provider/authorize_request.go
"The app's request gives {parameter} more than once.": "The app's request gives {parameter} more than once."
"The app's request has no redirect_uri.": "The app's request has no redirect_uri."
"The app's request has a state of more than {most} bytes.": "The app's request has a state of more than {most} bytes."
"The app's request has no client_id.": "The app's request has no client_id."
"The app that sent you here is not known: no client has this client_id.": "The app that sent you here is not known: no client has this client_id."
"The app asked us to send you to an address that is not registered for it: its redirect_uri does not match.": "The app asked us to send you to an address that is not registered for it: its redirect_uri does not match."

# provider/consent.go
"Use {resource} on your behalf": "Use {resource} on your behalf"
"the app that opens {scheme}: links": "the app that opens {scheme}: links"

# provider/device_page.go
"The device was not connected": "The device was not connected"
"It has no access to your account. You can close this page.": "It has no access to your account. You can close this page."
"The device is connected": "The device is connected"
"You can close this page and go back to it.": "You can close this page and go back to it."

# provider/logout.go
"Nothing was ended. Send the session's ID token as id_token_hint, or revoke a token at {url}.": "Nothing was ended. Send the session's ID token as id_token_hint, or revoke a token at {url}."
"The app's sign-out request has a parameter that is repeated, too long or not text.": "The app's sign-out request has a parameter that is repeated, too long or not text."
"The app's sign-out request has an id_token_hint that we did not issue to it.": "The app's sign-out request has an id_token_hint that we did not issue to it."
"The app asked us to send you to an address that is not registered for it: its post_logout_redirect_uri does not match.": "The app asked us to send you to an address that is not registered for it: its post_logout_redirect_uri does not match."
"You can close this page.": "You can close this page."
"We cannot send you back to the app: that needs its client_id or an id_token_hint, and a registered post_logout_redirect_uri.": "We cannot send you back to the app: that needs its client_id or an id_token_hint, and a registered post_logout_redirect_uri."
"You are signed out": "You are signed out"

# provider/par.go
"The app's request_uri has expired, has been used, or is another app's. Go back to the app and start again.": "The app's request_uri has expired, has been used, or is another app's. Go back to the app and start again."

# billing/internal/subscriptions/change.go
"There is no subscription to change. Choose a plan first.": "There is no subscription to change. Choose a plan first."
"You pay for several plans, so it is not clear which to change. Please contact us.": "You pay for several plans, so it is not clear which to change. Please contact us."
"A subscription cannot be changed while it is paused or a payment is due.": "A subscription cannot be changed while it is paused or a payment is due."
"Your usage so far has not reached the payment provider, so nothing was changed. Try again later.": "Your usage so far has not reached the payment provider, so nothing was changed. Try again later."
"The payment did not go through, so nothing was changed. Update your payment method, and try again.": "The payment did not go through, so nothing was changed. Update your payment method, and try again."

# billing/internal/subscriptions/checkout.go
"No credit pack on sale has the ID {id}.": "No credit pack on sale has the ID {id}."
"This price is not for sale.": "This price is not for sale."
"This price is metered, so it can only be a plan's overage.": "This price is metered, so it can only be a plan's overage."
"There are no payments to manage yet. Choose a plan first.": "There are no payments to manage yet. Choose a plan first."

# billing/internal/subscriptions/purchase_links.go
"This offer has ended. Ask whoever sent you the link for a new one.": "This offer has ended. Ask whoever sent you the link for a new one."
"This offer is for another account. Sign in with that one.": "This offer is for another account. Sign in with that one."

# billing/internal/subscriptions/stripe.go
"Payments are not set up on this server: stripe.secret_key is empty.": "Payments are not set up on this server: stripe.secret_key is empty."
"The payment provider refused the request. The server's log says why.": "The payment provider refused the request. The server's log says why."
"The payment provider cannot answer right now. Try again in a moment.": "The payment provider cannot answer right now. Try again in a moment."

# billing/internal/subscriptions/way_back.go
"The return URL must be on this server, in billing.return_urls, or one of the app's redirect URIs.": "The return URL must be on this server, in billing.return_urls, or one of the app's redirect URIs."
"This link is no longer valid. Any payment that you made still counts.": "This link is no longer valid. Any payment that you made still counts."

# billing/internal/usage/bills.go
"The cap must be a whole number between 0 and {most}.": "The cap must be a whole number between 0 and {most}."

# billing/news.go
"This is about your team “{team}”.": "This is about your team “{team}”."
"You have used {percent}% of your quota of {meter}": "You have used {percent}% of your quota of {meter}"
"See your usage": "See your usage"
"You have used {used} of the {quota} that your plan includes. // quota is, for example, “10 hours of transcription”": "You have used {used} of the {quota} that your plan includes."
"Your quota starts again on {date}.": "Your quota starts again on {date}."
"Once it is used up, calls use your {count} credits.":
  one: "Once it is used up, calls use your {count} credit."
  other: "Once it is used up, calls use your {count} credits."
"From now on, calls use your {count} credits.":
  one: "From now on, calls use your {count} credit."
  other: "From now on, calls use your {count} credits."
"Once it is used up, calls use your credits: {amount}.": "Once it is used up, calls use your credits: {amount}."
"From now on, calls use your credits: {amount}.": "From now on, calls use your credits: {amount}."
"After those they are billed as overage, up to any cap.": "After those they are billed as overage, up to any cap."
"Once it is used up, calls are billed as overage, up to any cap. You can set one of your own.": "Once it is used up, calls are billed as overage, up to any cap. You can set one of your own."
"From now on, calls are billed as overage, up to any cap. You can set one of your own.": "From now on, calls are billed as overage, up to any cap. You can set one of your own."
"Once it is used up, calls that need it are refused.": "Once it is used up, calls that need it are refused."
"From now on, calls that need it are refused.": "From now on, calls that need it are refused."

# billing/requirements.go
"{app} needs {requirement}.": "{app} needs {requirement}."
"The scope {scope} needs {requirement}.": "The scope {scope} needs {requirement}."
"an active subscription // a requirement": "an active subscription"
"a plan with the feature {feature} // a requirement": "a plan with the feature {feature}"

# storage/teams.go
"owner // a role, inside a sentence": "owner"
"admin // a role, inside a sentence": "admin"
"member // a role, inside a sentence": "member"

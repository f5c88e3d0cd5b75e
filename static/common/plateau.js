// Behaviour that every page shares.

// Read from the cookie at each request, because signing in again in another tab changes it.
export function csrfToken() {
  return document.cookie.match(/(?:^|; )csrftoken=([^;]+)/)?.[1] ?? "";
}

// Call with a response's status (0 when there was none) to show or clear the notice at the top of the page.
export function reportConnection(status) {
  const notice = document.getElementById("connection-trouble");
  const signedOut = status === 401 || status === 403;
  notice.hidden = !(signedOut || status === 0 || status >= 500);
  let reason = "unreachable";
  if (signedOut) reason = "signedOut";
  if (status === 507) reason = "diskFull";
  notice.textContent = notice.hidden ? "" : notice.dataset[reason];
}

document.addEventListener("htmx:configRequest", ({ detail }) => {
  detail.headers["X-CSRFToken"] = csrfToken();
  if (detail.parameters.csrfmiddlewaretoken) detail.parameters.csrfmiddlewaretoken = csrfToken();
});
document.addEventListener("htmx:afterOnLoad", ({ detail }) => reportConnection(detail.xhr.status));
document.addEventListener("htmx:sendError", () => reportConnection(0));

document.addEventListener("submit", (event) => {
  const question = event.submitter?.dataset.confirm;
  if (question && !window.confirm(question)) event.preventDefault();
  const token = event.target.elements.csrfmiddlewaretoken;
  if (token && csrfToken()) token.value = csrfToken();
});

// Someone who is already in a field stays there.
const isInAField = document.activeElement.matches(":is(input, select, textarea):not([autofocus]), [data-typed-early]");
if (!isInAField) document.querySelector("form .is-invalid")?.focus();

const reference = document.getElementById("reference");

window.SwaggerUIBundle({
  domNode: reference,
  url: reference.dataset.url,
  defaultModelsExpandDepth: -1,
  syntaxHighlight: false,
  validatorUrl: null, // it would otherwise be a service on another host
});

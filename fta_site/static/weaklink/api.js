// Draws the API reference from the schema.
const reference = document.getElementById("api");

SwaggerUIBundle({
  domNode: reference,
  url: reference.dataset.schema,
  validatorUrl: null, // by default it sends the schema's address to another host
  docExpansion: "none",
  defaultModelsExpandDepth: -1,
  requestInterceptor(request) {
    request.headers["X-CSRFToken"] = reference.dataset.csrf; // for one who is signed in and gives no token
    return request;
  },
});

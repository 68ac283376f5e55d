// Talking to the site. Whatever goes wrong comes back as an Error with a sentence for the reader.

export async function ask(address, options = {}) {
  let response;
  try {
    response = await fetch(address, options);
  } catch {
    throw new Error("The site cannot be reached. Check the connection and try again.");
  }
  if (response.redirected || response.status === 403) {
    throw new Error("You have been signed out. Load the page again to sign in.");
  }
  const explained = response.headers.get("Content-Type") === "application/json";
  if (!response.ok && !explained) throw new Error("The site could not do that. Load the page again.");
  return explained ? response.json() : response.text();
}

export function post(address, token, data) {
  const headers = { "Content-Type": "application/json", "X-CSRFToken": token };
  return ask(address, { method: "POST", headers, body: JSON.stringify(data) });
}

// Asks for a token.

import { ApiError, setToken } from "../api.js";
import { fill, h, input, labelled, problem } from "../dom.js";
import { go } from "../routes.js";

/** @param {Error | false} refusal Why the last token did not do. */
export function signIn(refusal) {
  const secret = input({
    type: "password",
    required: true,
    autofocus: true,
    autocomplete: "current-password",
  });
  const errors = h("div", refusal && problem(refusal));
  function onsubmit(event) {
    event.preventDefault();
    if (!/^[!-~]+$/.test(secret.value.trim())) {
      fill(errors, problem(new ApiError("That is no token. Paste it again.", "BAD_INPUT")));
      return;
    }
    setToken(secret.value.trim());
    go();
  }
  return h(
    "form.card.narrow",
    { onsubmit },
    h("h1", "Sign in"),
    labelled("Token", secret, "It is kept until you close this tab."),
    errors,
    h("button.primary", "Sign in"),
    h(
      "p.muted",
      "Whoever runs this server makes one with ",
      h("code", "fmeagraph create-token NAME --write"),
      ".",
    ),
  );
}

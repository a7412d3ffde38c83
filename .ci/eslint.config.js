// `make lint` copies this beside the packages that it imports.

import js from "@eslint/js";
import globals from "globals";

export default [
  js.configs.recommended,
  {
    languageOptions: { globals: globals.browser },
    rules: {
      eqeqeq: "error",
      "no-restricted-properties": [
        "error",
        ...["innerHTML", "outerHTML", "insertAdjacentHTML"].map((property) => ({
          property,
          message: "What a till wrote must stay text.",
        })),
      ],
    },
  },
  { files: ["tests/**/clients/*.js"], languageOptions: { sourceType: "commonjs", globals: globals.node } },
];

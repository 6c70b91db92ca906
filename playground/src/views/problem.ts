/** An error or a warning as the command prints it, with a way to its place. */

import { button, make, printed } from "../dom";
import type { Problem } from "../protocol";

export function problem({ shown, isError }: Problem, goThere: () => void): HTMLElement {
  return make(
    isError ? "div.card.problem.is-error" : "div.card.problem",
    {},
    button("Go there", goThere),
    printed(shown),
  );
}

import { execFileSync } from "node:child_process";

/** The system's own, or the one that `CHROMIUM` names. */
export function chromiumPath(): string {
  return process.env.CHROMIUM ?? execFileSync("sh", ["-c", "command -v chromium"]).toString().trim();
}

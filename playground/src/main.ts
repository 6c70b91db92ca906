/** The page is put together once the work has its first value, which the editors read as they are made. */

import "./lanes";
import { restore } from "./documents/restore";
import { followLinks } from "./opening";

void restore()
  .then(followLinks)
  .then(() => import("./page"));

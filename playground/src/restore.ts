/** Gives the work its first value. The editors read it as they are made, so this module is imported before them. */

import { WELCOME } from "./examples";
import { keepWork, stored } from "./storage";
import { change } from "./work";

change({ ...WELCOME, ...stored() });
keepWork();

/** Small values in the browser's simple storage. Documents are not kept here. */

type Area = "localStorage" | "sessionStorage";

export function read(key: string, area: Area = "localStorage"): unknown {
  try {
    return JSON.parse(window[area].getItem(`cocor.${key}`) ?? "null");
  } catch {
    return null;
  }
}

/** `null` removes the value. */
export function write(key: string, value: unknown, area: Area = "localStorage"): void {
  try {
    if (value === null) window[area].removeItem(`cocor.${key}`);
    else window[area].setItem(`cocor.${key}`, JSON.stringify(value));
  } catch {
    // The page works without, and tells of documents that it cannot keep.
  }
}

/** Runs the module. The first message is the module, and each later one is a request, which gets one reply. */

import type { Reply } from "./protocol";

interface Exports {
  memory: WebAssembly.Memory;
  reserve(length: number): number;
  answer(): number;
}

let instance: Promise<WebAssembly.Instance> | undefined;

/** A lone surrogate becomes U+FFFD, which takes one unit too. */
function wellFormed(_: string, value: unknown): unknown {
  return typeof value === "string" ? value.toWellFormed() : value;
}

function call(exports: Exports, request: unknown): Reply<unknown> {
  const bytes = new TextEncoder().encode(JSON.stringify(request, wellFormed));
  const start = exports.reserve(bytes.length) >>> 0;
  new Uint8Array(exports.memory.buffer, start).set(bytes);
  const address = exports.answer() >>> 0;
  const rest = new Uint8Array(exports.memory.buffer, address);
  return JSON.parse(new TextDecoder().decode(rest.subarray(0, rest.indexOf(0)))) as Reply<unknown>;
}

async function reply(started: Promise<WebAssembly.Instance>, request: unknown): Promise<Reply<unknown>> {
  try {
    return call((await started).exports as unknown as Exports, request);
  } catch (error) {
    const refusal = /call stack|recursion/i.test(String(error))
      ? "this is nested too deeply for a browser's stack; the command has a larger one"
      : `cocor has failed, for want of memory or by a fault of its own (${String(error)})`;
    return { refusal, isBroken: true };
  }
}

onmessage = ({ data }: MessageEvent<unknown>): void => {
  if (instance) void reply(instance, data).then((message) => postMessage(message));
  else instance = WebAssembly.instantiate(data as WebAssembly.Module);
};

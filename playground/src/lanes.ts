/** The workers. One keeps up with typing, one looks for ambiguity, and one does all else that may take long. */

import { XzReadableStream } from "xz-decompress";
import type { Answer, Name, Reply, Request } from "./protocol";

/** The bundler fills these in: the worker's script, and the module, packed by xz and in base 64. */
declare const WORKER: string;
declare const MODULE: string;

/** After so many milliseconds, a job that nobody waits for is ended, and any other can be stopped. */
const PATIENCE = 300;

async function compile(): Promise<WebAssembly.Module> {
  const text = atob(MODULE);
  const packed = new Uint8Array(text.length).map((_, index) => text.charCodeAt(index));
  const stream = new XzReadableStream(new Blob([packed]).stream());
  return WebAssembly.compile(await new Response(stream).arrayBuffer());
}

export const compiled: Promise<WebAssembly.Module> = compile();
const script = URL.createObjectURL(new Blob([WORKER], { type: "text/javascript" }));

interface Job {
  topic: string;
  request: object;
  /** It is gone once nobody waits. */
  settle?: (reply: Reply<unknown> | undefined) => void;
}

export class Lane extends EventTarget {
  private worker?: Promise<Worker>;
  private waiting: Job[] = [];
  private running?: Job;
  private timer?: number;
  /** Whether the running job has outlasted `PATIENCE`. The event `change` tells of it. */
  isSlow = false;

  /** A later job with the same topic takes the place of this one, which then gives nothing. */
  ask<N extends Name>(ask: N, request: Request<N>, topic: string = ask): Promise<Reply<Answer<N>> | undefined> {
    this.drop((other) => other === topic);
    return new Promise((settle) => {
      this.waiting.push({ topic, request: { ask, ...request }, settle: settle as Job["settle"] });
      this.next();
    });
  }

  drop(isMeant: (topic: string) => boolean, reply?: Reply<never>): void {
    for (const job of [this.running, ...this.waiting]) {
      if (!job || !isMeant(job.topic)) continue;
      job.settle?.(reply);
      delete job.settle;
    }
    this.waiting = this.waiting.filter((job) => job.settle);
    if (this.isSlow && !this.running?.settle) this.finish(true);
  }

  stop(): void {
    this.drop(() => true, { refusal: "It was stopped. It begins again at the next change." });
  }

  private async start(): Promise<Worker> {
    const worker = new Worker(script);
    worker.onmessage = ({ data }: MessageEvent<Reply<unknown>>): void => {
      this.running?.settle?.(data);
      this.finish("isBroken" in data);
    };
    worker.postMessage(await compiled);
    return worker;
  }

  private next(): void {
    if (this.running) return;
    const job = (this.running = this.waiting.shift());
    if (!job) return;
    void (this.worker ??= this.start()).then((worker) => worker.postMessage(job.request));
    this.timer = window.setTimeout(() => (job.settle ? this.setSlow(true) : this.finish(true)), PATIENCE);
  }

  private finish(endsWorker: boolean): void {
    if (endsWorker) {
      void this.worker?.then((worker) => {
        worker.onmessage = null;
        worker.terminate();
      });
      this.worker = this.start();
    }
    clearTimeout(this.timer);
    this.running = undefined;
    this.setSlow(false);
    this.next();
  }

  private setSlow(isSlow: boolean): void {
    this.isSlow = isSlow;
    this.dispatchEvent(new Event("change"));
  }
}

export const quick = new Lane();
export const slow = new Lane();
export const searching = new Lane();

/** Nothing for a refusal. */
export function answerOf<T>(reply: Reply<T> | undefined): T | undefined {
  return reply && "answer" in reply ? reply.answer : undefined;
}

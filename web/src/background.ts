// Runs the jobs of worker.ts, one at a time.

import source from "../generated/worker.txt";
import type { Jobs, Reply, Request } from "./worker";

const address = URL.createObjectURL(new Blob([source], { type: "text/javascript" }));

export class Background {
  private worker: Worker | null = null;
  private isBusy = false;

  constructor(private readonly module: WebAssembly.Module) {}

  /** Ends the job that is running. Its promise is then never settled. */
  cancel(): void {
    if (!this.isBusy) return;
    this.worker?.terminate();
    this.worker = null;
    this.isBusy = false;
  }

  /** Starts a job in place of any that is running. */
  run<K extends keyof Jobs>(job: K, ...input: Parameters<Jobs[K]>): Promise<ReturnType<Jobs[K]>> {
    this.cancel();
    this.worker ??= new Worker(address);
    this.isBusy = true;
    const worker = this.worker;
    return new Promise((resolve, reject) => {
      worker.onmessage = ({ data }: MessageEvent<Reply>): void => {
        if (worker !== this.worker) return;
        this.isBusy = false;
        if ("error" in data) reject(new Error(data.error));
        else resolve(data.result as ReturnType<Jobs[K]>);
      };
      worker.postMessage({ module: this.module, job, input } satisfies Request);
    });
  }
}

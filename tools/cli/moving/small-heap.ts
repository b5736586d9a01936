import { setFlagsFromString } from 'node:v8';

/**
 * A streamed file leaves a few megabytes alive and much garbage. Given time, V8 would grow its heap by some
 * 150 MB to collect that less often, which gains nothing in a job that waits on the network.
 */
export function keepHeapSmall(): void {
  setFlagsFromString('--semi-space-growth-factor=1');
  setFlagsFromString('--heap-growing-percent=50');
}

/** What a cell's process has in scope as `measure`. It is JavaScript, so that no loader runs there. */
import { readSync, writeSync } from 'node:fs'
import { GCProfiler, getHeapStatistics } from 'node:v8'

/**
 * @typedef {object} Work
 * @property {(seed: number) => unknown} batch Makes many calls and sums up their results.
 * @property {number} calls How many calls a batch makes.
 * @property {unknown[]} expected What `batch(0)`, `batch(1)` and so on must give.
 * @property {number} [warmUpCalls] The warm-up goes on until this many calls are made.
 *
 * @typedef {object} Timing
 * @property {number} warmUp Milliseconds, at least.
 * @property {number} longestWarmUp Milliseconds, at most.
 * @property {number} samples
 * @property {number} sample Milliseconds for each.
 */

/** The variable that the runner sets, and the line that it then waits for. */
export const TAKES_TURNS = 'BENCH_TAKES_TURNS'
export const END_OF_TURN = 'end of turn'

/** Lets the other cells of the heat run. It blocks, because V8 shrinks the heap of an idle process. */
export function passTurn() {
  if (!process.env[TAKES_TURNS]) return
  writeSync(1, `${END_OF_TURN}\n`)
  readSync(3, new Uint8Array(1))
}

/**
 * Hands the cell's results to the suite.
 * @param {Record<string, number>} figures
 */
export function report(figures) {
  console.log(`figures: ${JSON.stringify(figures)}`)
}

/**
 * Fails the run if work came out wrong.
 * @param {unknown} actual
 * @param {unknown} expected
 */
export function check(actual, expected) {
  if (actual !== expected) throw new Error(`Wrong value: got ${actual}, expected ${expected}.`)
}

/** @param {number[]} values */
export function median(values) {
  const sorted = values.toSorted((a, b) => a - b)
  const middle = (sorted.length - 1) / 2
  return ((sorted[Math.floor(middle)] ?? NaN) + (sorted[Math.ceil(middle)] ?? NaN)) / 2
}

/**
 * Runs and checks batches, at least one, until the time is up. Gives nanoseconds a call.
 * @param {Work} work
 * @param {number} milliseconds
 */
export async function repeat({ batch, calls, expected }, milliseconds) {
  const start = performance.now()
  let batches = 0
  let elapsed
  do {
    const seed = batches++ % expected.length
    const sum = batch(seed)
    check(sum instanceof Promise ? await sum : sum, expected[seed])
    elapsed = performance.now() - start
  } while (elapsed < milliseconds)
  return (elapsed * 1e6) / (batches * calls)
}

/**
 * Nanoseconds a call once warm: the median of the samples.
 * @param {Work} work
 * @param {Timing} timing
 */
export async function time(work, { warmUp, longestWarmUp, samples, sample }) {
  // V8 optimises a function by its count of calls, so many functions take longer than one.
  const { warmUpCalls = 0 } = work
  const start = performance.now()
  let calls = 0
  let elapsed = 0
  while (elapsed < warmUp || (calls < warmUpCalls && elapsed < longestWarmUp)) {
    const ns = await repeat(work, sample)
    const now = performance.now() - start
    calls += ((now - elapsed) * 1e6) / ns
    elapsed = now
  }
  if (calls < warmUpCalls) process.stderr.write('warm-up cut short')

  const times = []
  while (times.length < samples) {
    passTurn()
    times.push(await repeat(work, sample))
  }
  return median(times)
}

/** The bytes on the heap that something still refers to. */
export function heap() {
  // What a weak reference held goes only in a later collection, and now and then a reading counts
  // free space as used.
  let least = Infinity
  for (let pass = 0; pass < 4; pass++) {
    globalThis.gc?.()
    least = Math.min(least, getHeapStatistics().used_heap_size)
  }
  return least
}

/**
 * The bytes that `run` allocates on the heap, whether or not they are collected meanwhile.
 * @param {() => unknown} run
 */
export async function allocated(run) {
  const profiler = new GCProfiler()
  profiler.start()
  const start = getHeapStatistics().used_heap_size
  await run()
  let bytes = getHeapStatistics().used_heap_size - start
  for (const { beforeGC, afterGC } of profiler.stop().statistics) {
    bytes += beforeGC.heapStatistics.usedHeapSize - afterGC.heapStatistics.usedHeapSize
  }
  return bytes
}

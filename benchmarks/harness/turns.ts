/**
 * A shared machine can run twice as fast in one second as in the next. So the processes of cells that
 * are compared take their samples in turns, and all meet the same conditions. Only one runs at a time.
 */
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { createInterface } from 'node:readline'
import { text } from 'node:stream/consumers'
import { root } from '../../scripts/project.js'
import { END_OF_TURN, TAKES_TURNS } from './measure.js'

let lastInLine = Promise.resolve()

/** Resolves when all who asked earlier have had their turn. Gives the function that ends this one. */
function waitForTurn(): Promise<() => void> {
  return new Promise((begin) => {
    lastInLine = lastInLine.then(() => new Promise((end) => begin(end)))
  })
}

/** Runs Node, and gives what it printed. Rejects if it fails. */
export async function runInTurns(args: string[]): Promise<{ lines: string[]; stderr: string }> {
  let endTurn = await waitForTurn()
  try {
    const env = { ...process.env, [TAKES_TURNS]: 'true' }
    const child = spawn(process.execPath, args, { cwd: root, env })
    const ended = Promise.all([text(child.stderr), once(child, 'close')])
    const lines: string[] = []
    for await (const line of createInterface(child.stdout)) {
      if (line === END_OF_TURN) {
        endTurn()
        endTurn = await waitForTurn()
        child.stdin.write('\n')
      } else {
        lines.push(line)
      }
    }
    const [stderr] = await ended
    if (child.exitCode !== 0) throw new Error(`node ${args.join(' ')} failed.\n${stderr}`)
    return { lines, stderr }
  } finally {
    endTurn()
  }
}

import { fork, type ChildProcess } from 'node:child_process'
import { once } from 'node:events'
import { setTimeout } from 'node:timers/promises'

/** Worker processes, each replaced when it is killed. */
export class Workers {
  readonly #env: NodeJS.ProcessEnv
  readonly #running: ChildProcess[] = []
  /** How many ended without being killed. */
  crashes = 0

  constructor(url: string, sharesPool: boolean) {
    this.#env = { ...process.env, DATABASE_URL: url, SHARES_POOL: String(sharesPool) }
  }

  async add(): Promise<void> {
    const child = fork(new URL('worker.js', import.meta.url), { env: this.#env, execArgv: [] })
    this.#running.push(child)
    child.on('exit', () => void (child.killed || this.crashes++))
    await Promise.race([once(child, 'message'), once(child, 'exit')])
  }

  /** Picks one at random, and kills it as soon as it is in a job. */
  async killOne(): Promise<void> {
    const [victim] = this.#running.splice(Math.floor(Math.random() * this.#running.length), 1)
    if (victim) await Promise.race([once(victim, 'message'), setTimeout(2000)])
    victim?.kill('SIGKILL')
    await this.add()
  }

  killAll(): void {
    for (const child of this.#running) child.kill('SIGKILL')
  }
}

import { EventDispatcher } from '@hookline/core'
import { onTestFinished } from 'vitest'
import { createTracer, type TracedCall, type TracerOptions } from '../index.ts'

/** A traced dispatcher with a synchronous and an async hook point that return their argument. */
export function setUp(options?: TracerOptions) {
  const errors: unknown[] = []
  const dispatcher = new EventDispatcher({ onError: (error) => errors.push(error) })
  const tracer = createTracer(dispatcher, options)
  onTestFinished(() => tracer.stop())
  return {
    dispatcher,
    tracer,
    errors,
    find: dispatcher.hook('users.find', (input?: unknown) => input),
    create: dispatcher.hook('users.create', async (input?: unknown) => input),
    last: () => tracer.calls().at(-1)!,
  }
}

/** One line for each step, such as `before lower: returned args[0].email`. */
export function outline({ steps }: TracedCall): string[] {
  return steps.map(({ depth, phase, listener, outcome, skipped, changes }) => {
    const title = '  '.repeat(depth) + [phase, listener?.name].join(' ').trim()
    return [`${title}:`, outcome, skipped, ...changes.map(({ path }) => path)]
      .filter(Boolean)
      .join(' ')
  })
}

export const turn = (): Promise<void> => new Promise((resolve) => setImmediate(resolve))

export function gate(): { opened: Promise<void>; open: () => void } {
  let open!: () => void
  return { opened: new Promise((resolve) => (open = resolve)), open }
}

export function fail(): never {
  throw new RangeError('no access for ada@example.com')
}

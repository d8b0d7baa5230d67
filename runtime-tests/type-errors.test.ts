import { expect, it } from 'vitest'
import { Consumer } from './consumer.ts'
import { tsc } from './tsc.ts'

const program = `import { defineEvent, On } from 'hookline'
export class Receipts {
  @On(defineEvent<number>('order.paid'))
  send(total: number) {}
}`

it.each([true, false])(
  'a wrong @On parameter gives one line that names the event (legacy decorators: %s)',
  (experimentalDecorators) => {
    const app = Consumer.withHookline()
    app.write('receipts.ts', program)
    expect(() => tsc(app, ['receipts.ts'], { noEmit: true, experimentalDecorators })).toThrow(
      /^receipts\.ts\(3,\d+\).*MethodMustAccept<\[event: PayloadEvent<number>\]>.*total: number.*\n$/,
    )
  },
)

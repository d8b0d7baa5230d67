import { after, defineEvent, dispatcher } from '@hookline/core'
import { expectTypeOf, it } from 'vitest'
import { waitFor } from './index.ts'

declare class Invoices {
  issue(total: number): Promise<{ id: string }>
}

declare module '@hookline/core' {
  interface Services {
    invoices: Invoices
  }
}

it('types the snapshot by the name', async () => {
  const issued = await waitFor(dispatcher, after(Invoices, 'issue'))
  expectTypeOf(issued.result).toEqualTypeOf<{ id: string }>()

  const call = await waitFor(dispatcher, 'invoices.issue', { when: ({ args }) => args[0] > 1 })
  expectTypeOf(call.args).toEqualTypeOf<[total: number]>()
  expectTypeOf(call.result).toEqualTypeOf<{ id: string } | undefined>()

  const paid = await waitFor(dispatcher, defineEvent<number>('invoice.paid'))
  expectTypeOf(paid.payload).toEqualTypeOf<number>()

  expectTypeOf((await waitFor(dispatcher, 'undeclared')).payload).toEqualTypeOf<unknown>()
  expectTypeOf((await waitFor(dispatcher, String(1))).args).toEqualTypeOf<unknown[]>()
  // @ts-expect-error misspelt
  await waitFor(dispatcher, 'after:invoices.isue')
})

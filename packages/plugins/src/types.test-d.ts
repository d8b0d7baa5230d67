import type { RequestContext } from '@hookline/rest'
import type { Pool } from 'pg'
import { expectTypeOf, test } from 'vitest'
import { z } from 'zod'
import { createPlugins, definePlugin, requestPlugin, type Plugin } from './index.ts'

const config = z.object({ at: z.string().transform(Number), on: z.boolean().default(true) })
type Parsed = { at: number; on: boolean }

test('run gets the parsed configuration, wherever the plugin is written', async () => {
  const alone = definePlugin({
    id: 'a',
    name: 'A',
    config,
    run: (_event, parsed) => expectTypeOf(parsed).toEqualTypeOf<Parsed>(),
  })
  const hook = requestPlugin({
    id: 'b',
    name: 'B',
    config,
    run(context, parsed) {
      expectTypeOf(context).toEqualTypeOf<RequestContext>()
      expectTypeOf(parsed).toEqualTypeOf<Parsed>()
    },
  })
  const plugins = await createPlugins({
    file: 'wiring.json',
    plugins: [
      alone,
      hook,
      { id: 'c', name: 'C', config, run: (_, it) => expectTypeOf(it).toEqualTypeOf<Parsed>() },
    ],
  })
  plugins.register({
    id: 'd',
    name: 'D',
    config,
    run: (_event, parsed) => expectTypeOf(parsed).toEqualTypeOf<Parsed>(),
  })
  await plugins.save({ 'before:mail.send': [{ plugin: 'a' }] } as const)
  const mixed: Plugin[] = [alone, hook]
  await createPlugins({ file: 'wiring.json', plugins: mixed })
})

test('a wiring is in a file or in a database', async () => {
  const plugins = await createPlugins({ database: {} as Pool, schema: 'mine', required: true })
  for (const { wiring } of await plugins.history()) await plugins.save(wiring)
  await createPlugins({
    database: 'postgres://',
    plugins: [
      { id: 'a', name: 'A', config, run: (_, it) => expectTypeOf(it).toEqualTypeOf<Parsed>() },
    ],
  })
  // @ts-expect-error It needs one of them.
  await createPlugins({ required: true })
})

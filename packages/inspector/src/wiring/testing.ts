import { mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { createDebugHandler } from '@hookline/debug'
import { createPlugins, definePlugin, type Wiring } from '@hookline/plugins'
import type { Page } from 'playwright-core'
import { onTestFinished } from 'vitest'
import { z } from 'zod'
import { createApplication, token } from '../testing.ts'

export const MARKUP = '<img src=x onerror=alert(1)>'

const plain = (id: string, name: string, more = {}) =>
  definePlugin({
    id,
    name,
    config: z.object({ text: z.string().optional(), times: z.int().optional() }),
    run() {},
    ...more,
  })

const everything = definePlugin({
  id: 'everything',
  name: 'Everything',
  description: 'Has a setting of each kind.',
  config: z.looseObject({
    word: z.string().min(2, 'Too short.'),
    size: z.number().default(3),
    loud: z.boolean().default(true),
    mode: z.enum(['fast', 'safe']).optional(),
    ports: z.array(z.int('No whole number.')).optional(),
    retry: z.object({ limit: z.int().max(5, 'At most 5.') }).optional(),
    headers: z.record(z.string(), z.string('Not text.')).optional(),
  }),
  run() {},
})

/** An application whose wiring file starts as `wiring`, and its debug handler. */
export async function createWired(wiring: Wiring = {}, application = createApplication()) {
  const folder = mkdtempSync(join(tmpdir(), 'hookline-editor-'))
  onTestFinished(() => rmSync(folder, { recursive: true }))
  const file = join(folder, 'wiring.json')
  const write = (wiring: Wiring) => writeFileSync(file, JSON.stringify({ version: 1, wiring }))
  write(wiring)

  const { dispatcher } = application
  const plugins = await createPlugins({
    dispatcher,
    file,
    builtIns: false,
    plugins: [
      plain('a', 'Alpha'),
      plain('b', 'Beta'),
      plain('late', 'Late', { phases: ['after'] }),
      plain('slow', 'Slow', { async: true }),
      plain('markup', MARKUP, { points: ['mail.*'], description: MARKUP }),
      everything,
    ],
  })
  return { dispatcher, plugins, file, write, handler: createDebugHandler({ plugins, token }) }
}

export const button = (page: Page, name: string) => page.getByRole('button', { name, exact: true })

export async function review(page: Page): Promise<void> {
  await button(page, 'Review changes').click()
}

export async function save(page: Page): Promise<void> {
  if (!(await page.getByRole('dialog').isVisible())) await review(page)
  await button(page, 'Save').click()
  await page.getByText('Saved. The wiring is in force in this process.').waitFor()
}

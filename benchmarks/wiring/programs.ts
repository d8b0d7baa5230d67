/** The ways to wire each resource. `${index}` is its number, in the program. */
export const layouts = {
  names: {
    title: 'two entries on names',
    listeners: 2,
    keys: `[\`before:api.r\${index}.create\`, [use('require-role', { roles: [tag] })]],
      [\`after:api.r\${index}.find\`, [use('remove-fields', { fields: [tag] })]]`,
  },
  patterns: {
    title: 'two entries on patterns',
    listeners: 2,
    keys: `[\`before:api.r\${index}.*\`, [use('require-role', { roles: [tag] })]],
      [\`after:*.r\${index}.*\`, [use('remove-fields', { fields: [tag] })]]`,
  },
  owners: {
    title: 'an owner check on a pattern',
    listeners: 1,
    keys: `[\`before:api.r\${index}.*\`, [use('restrict-to-owner', { field: tag })]]`,
  },
}

export type Layout = (typeof layouts)[keyof typeof layouts]

/** Times a start from a file and a save that changes every entry, each in a new application. */
export const program = ({ keys, listeners }: Layout, count: number, samples: number): string => `
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { EventDispatcher } from 'hookline'
import { createPlugins } from 'hookline/plugins'
import { createApi } from 'hookline/rest'

const indexes = Array.from({ length: ${count} }, (_, index) => index)
const use = (name, config) => ({ plugin: 'hookline/' + name, config })
const wiringOf = (tag) => Object.fromEntries(indexes.flatMap((index) => [${keys}]))
const folder = mkdtempSync(join(tmpdir(), 'hookline-bench-'))
const file = join(folder, 'wiring.json')

async function sample() {
  const dispatcher = new EventDispatcher()
  const api = createApi({ dispatcher })
  for (const index of indexes) {
    api.resource('r' + index, { find: () => [], get() {}, create() {}, update() {}, remove() {} })
  }
  async function timed(work) {
    gc()
    const start = performance.now()
    const result = await work()
    const ms = performance.now() - start
    const all = Object.values(dispatcher.getListeners()).flat()
    const entries = all.filter(({ labels }) => labels.wiring && !labels.companion)
    measure.check(entries.length, ${count * listeners})
    const request = new Request('http://localhost/r${count - 1}', { method: 'POST' })
    measure.check((await api.fetch(request)).status, 401)
    return [ms, result]
  }

  writeFileSync(file, JSON.stringify({ version: 1, wiring: wiringOf('first') }))
  const [load, plugins] = await timed(() => createPlugins({ dispatcher, file }))
  const changed = wiringOf('second')
  const [save] = await timed(() => plugins.save(changed))
  measure.check(JSON.stringify(plugins.wiring()), JSON.stringify(changed))
  return { load, save }
}

const times = []
// Both sizes warm up on as many resources.
for (let done = 0; done < 2000; done += indexes.length) await sample()
while (times.length < ${samples}) times.push(await sample())
rmSync(folder, { recursive: true })
const median = (step) => measure.median(times.map((it) => it[step]))
measure.report({ load: median('load'), save: median('save') })
`

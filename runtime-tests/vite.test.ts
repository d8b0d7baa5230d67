import { beforeAll, describe, expect, it } from 'vitest'
import { Consumer } from './consumer.ts'
import { run } from './run.ts'
import { tools } from './tools.ts'

describe.each([
  ['leaves Hookline to Node', []],
  ['evaluates Hookline too', ['--inline']],
])("when Vite's dev server reloads an edited file, and %s", (_, flags) => {
  let first, changed, deleted, grown, clashing, mended

  beforeAll(async () => {
    const app = Consumer.withHookline().link(tools, 'vite')
    const { stdout, stderr } = await run(app.folder, process.execPath, 'vite/edit.js', ...flags)
    expect(stderr).toBe('')
    ;[first, changed, deleted, grown, clashing, mended] = JSON.parse(stdout)
  })

  it('a changed listener replaces its earlier self', () => {
    expect(first.placed).toEqual(['book', 'receipt', 'advert'])
    expect(changed).toMatchObject({ placed: ['book', 'invoice', 'advert'], problems: [] })
  })

  it('a deleted listener is gone', () => {
    expect(deleted).toMatchObject({ placed: ['book', 'invoice'], problems: [] })
  })

  it('a changed class replaces its earlier self', () => {
    expect(grown).toMatchObject({ methods: ['cancel', 'place'], problems: [] })
  })

  it('a second class of that name is a clash until it is deleted', () => {
    expect(clashing.problems).toEqual(['NAME_CLASH'])
    expect(mended).toEqual(grown)
  })
})

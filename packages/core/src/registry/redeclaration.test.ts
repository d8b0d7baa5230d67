import { runInThisContext } from 'node:vm'
import { describe, expect, it, vi } from 'vitest'
import { EventDispatcher, Hookable } from '../index.ts'

const users = (body = 'create() {}', name = 'Users') =>
  `mark('users', on)(class ${name} { ${body} });`

/** Evaluates each text as a file, with a turn between, and gives what the dispatcher then knows. */
async function evaluate(...files) {
  const dispatcher = new EventDispatcher()
  for (const [filename, text, mark = Hookable] of files) {
    await runInThisContext(`async (mark, on) => {${text}}`, { filename })(mark, { dispatcher })
  }
  return {
    problems: dispatcher.verify().map(({ code }) => code),
    methods: dispatcher.getServices()[0].methods.map(({ name }) => name),
  }
}

vi.resetModules()
const { Hookable: otherCopy } = await import('../index.ts')

describe('a class is no clash with its earlier self', () => {
  it.each([
    ['evaluated again', ['/app/a.js', users()], ['create']],
    ['moved and given other methods', ['/app/a.js', `\n${users('add() {}')}`], ['add']],
    ['renamed', ['/app/a.js', users('create() {}', 'People')], ['create']],
    ['rewritten', ['/app/a.js', users('add() {}', 'People')], ['add']],
    ['minified with another copy', ['/app/b.js', users('create() {}', 'e'), otherCopy], ['create']],
  ])('when it is %s', async (_, later, methods) => {
    expect(await evaluate(['/app/a.js', users()], later)).toEqual({ problems: [], methods })
  })

  it("in another of Next's bundles", async () => {
    const bundles = ['a', 'b'].map((it) => [`/app/.next/${it}.js`, users('create() {}', it)])
    expect((await evaluate(...bundles)).problems).toEqual([])
  })
})

describe('two classes clash', () => {
  const twice = users() + users()
  it.each([
    ['in one file', ['/app/a.js', twice]],
    ['in one file that is reloaded', ['/app/a.js', twice], ['/app/a.js', `\n${twice}`]],
    ['in one bundle that loads the second later', ['/app/a.js', `${users()} await 0; ${users()}`]],
    ['from one loop', ['/app/a.js', `for (const _ of [1, 2]) ${users()}`]],
    ['in two files', ['/app/a.js', users()], ['/app/b.js', users()]],
    [
      'in two bundles, with only a minified name in common',
      ['/app/.next/a.js', users('create() {}', 'e')],
      ['/app/.next/b.js', users('remove() {}', 'e'), otherCopy],
    ],
  ])('%s', async (_, ...files) => {
    expect((await evaluate(...files)).problems).toEqual(['NAME_CLASH'])
  })
})

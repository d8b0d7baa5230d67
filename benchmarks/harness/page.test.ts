import { expect, it } from 'vitest'
import { withExcerpts, withReport } from './page.ts'
import type { Suite } from './suite.ts'

const suite = (name: string): Suite => ({
  name,
  title: `The ${name}`,
  cells: () => [],
  report: () => ({ markdown: '' }),
})
const [first, second] = [suite('first'), suite('second')]
const blank = '# Page\n\n<!-- bench:targets -->\n<!-- /bench:targets -->\n\nKept.\n'

function write(page: string, it: Suite, value: number): string {
  const target = { what: it.name, goal: 'at most 2', limit: 2, value, shown: `${value}` }
  const report = { markdown: `${it.name} costs $& ${value}`, targets: [target] }
  return withReport(page, [first, second], it, report, { quick: false })
}

it('replaces one suite’s section and targets, and keeps the rest of the page', () => {
  const page = write(write(write(blank, second, 1), first, 1), first, 3)

  expect(page).toContain('Kept.')
  expect(page.match(/\w+ costs .*/g)).toEqual(['second costs $& 1', 'first costs $& 3'])
  expect(page.match(/^.*at most.*$/gm)).toEqual([
    '| first | at most 2 | 3 | **missed** | [The first](#the-first) |',
    '| second | at most 2 | 1 | met | [The second](#the-second) |',
  ])
})

it('counts a target with no figure as missed', () => {
  expect(write(blank, first, NaN)).toContain('**missed**')
})

it('writes an excerpt only where a page has a place for it', () => {
  const page = 'Kept.\n\n<!-- bench:cost -->\nold\n<!-- /bench:cost -->\n'
  expect(withExcerpts(page, { markdown: '', excerpts: { cost: 'new', size: 'large' } })).toBe(
    'Kept.\n\n<!-- bench:cost -->\n\nnew\n\n<!-- /bench:cost -->\n',
  )
})

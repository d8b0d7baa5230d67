// Holds the error codes of the source and of the manual to each other.
import { readdirSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { HttpError } from '@hookline/rest'
import { expect, it } from 'vitest'
import { linksOf, pages, read, rowsOf } from './markdown.js'
import { entries, root } from './project.js'

/** Any string in capitals counts as a code unless it is named here, so a new one cannot slip by. */
const otherWords = new Set([
  ...['GET', 'HEAD', 'POST', 'PUT', 'PATCH', 'DELETE', 'OPTIONS', 'ALL'],
  ...['BEGIN', 'COMMIT', 'SELECT', 'JSON', 'LICENSE', 'CHROMIUM_PATH'],
  ...['EBADF', 'ENOENT', 'EISDIR', 'EINVAL', 'ENOTSUP', 'EPERM'],
  ...['MODULE_NOT_FOUND', 'ERR_MODULE_NOT_FOUND', 'ERR_VM_DYNAMIC_IMPORT_CALLBACK_MISSING'],
  ...['HOOKLINE_JWT_SECRET', 'HOOKLINE_TOKEN', 'DEBUG_TOKEN', 'NO_COLOR', 'FORCE_COLOR'],
])

const sorted = (codes) => [...new Set(codes)].sort()
const codesIn = (text, pattern = /(?<=`)[A-Z][A-Z_]{2,}(?=`)/g) =>
  sorted(text.match(pattern) ?? []).filter((word) => !otherWords.has(word))

const bundledWith = { index: ['packages/internal/src'], debug: ['packages/inspector/src'] }

function codesOfEntry({ name, source }) {
  const folders = [dirname(source), ...(bundledWith[name] ?? [])]
  const text = folders
    .flatMap((folder) =>
      readdirSync(join(root, folder), { recursive: true }).map((file) => join(folder, file)),
    )
    .filter((file) => /\.tsx?$/.test(file) && !/\.test|fixture|src.*testing/.test(file))
    .map((file) => read(file))
    .join('\n')
  // An HttpError makes its code from its status.
  const statuses = name === 'rest' ? Array.from({ length: 200 }, (_, index) => 400 + index) : []
  return [
    ...codesIn(text, /(?<=')[A-Z][A-Z_]{2,}(?=')/g),
    ...statuses.map((status) => new HttpError(status, '').code),
  ]
}

/** The codes that have a row of their own on a page. */
function codesOfPage(page) {
  const cells = rowsOf(read(page)).map((row) => row['Code'] ?? row['Code of an issue'])
  return codesIn(cells.join(' '))
}

const errorsPage = join('docs', 'errors.md')
const manual = pages.filter((page) => dirname(page) === 'docs')
const inSource = sorted(entries.flatMap(codesOfEntry))
const index = rowsOf(read(errorsPage))
  .filter((row) => row.Where)
  .map(({ Where, Codes }) => ({
    where: Where,
    page: join('docs', linksOf(Where)[0].split('#')[0]),
    codes: codesIn(Codes),
  }))

it.each(entries)('explains every code of $specifier', (entry) => {
  const own = index.filter(({ where }) => where.includes(`\`${entry.specifier}\``))
  const explained = [errorsPage, ...own.map(({ page }) => page)].flatMap(codesOfPage)
  expect(codesOfEntry(entry).filter((code) => !explained.includes(code))).toEqual([])
})

it('explains no code that the source lacks', () => {
  expect(sorted(manual.flatMap(codesOfPage))).toEqual(inSource)
})

it.each(manual)('mentions no code in %s that the source lacks', (page) => {
  const mentioned = codesIn(read(page)).filter((word) => word.includes('_'))
  expect(mentioned.filter((code) => !inSource.includes(code))).toEqual([])
})

it.each(index)('indexes the codes of $page', ({ page, codes }) => {
  // A page may repeat a code that the errors page itself explains.
  const isOwn = (code) => !codesOfPage(errorsPage).includes(code) || codes.includes(code)
  expect(codes).toEqual(codesOfPage(page).filter(isOwn))
})

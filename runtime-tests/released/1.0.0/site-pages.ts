/** The pages of a site, serialized for its API and adjusted at every step. */
import assert from 'node:assert/strict'
import { EventDispatcher } from 'hookline'
import { createSerializer } from 'hookline/serializer'
import type {
  FileSource,
  ImageStep,
  Kind,
  Paginated,
  RecordStep,
  Serialized,
  SerializedFile,
  SerializeOptions,
  Serializer,
  SerializerHooks,
  SerializerOptions,
  Step,
  StepOptions,
} from 'hookline/serializer'
import { fails } from './assertions.js'

interface Page {
  id: number
  name: string
  slug?: string
  title: string
  draft?: boolean
  edited?: Date
  author?: { id: number; name: string; bio: string; password: string }
  cover?: FileSource & { credit: string }
  manual?: FileSource & { credit: string }
  children?: Page[]
}

declare module 'hookline' {
  interface Services {
    pages: SerializerHooks<Page>
  }
}

const about: Page = { id: 2, name: 'about', title: 'About' }
const home: Page = {
  id: 1,
  name: 'home',
  slug: '/',
  title: 'Home',
  edited: new Date(0),
  author: { id: 7, name: 'ada', bio: 'Writes', password: 'secret' },
  cover: { name: 'a b.png', width: 800, height: 600, credit: 'Grace' },
  manual: { name: 'm.pdf', size: 5, type: 'application/pdf', credit: 'Alan' },
  children: [about, { id: 3, name: 'soon', title: 'Soon', draft: true }],
}

const dispatcher = new EventDispatcher()
const reference: Kind = 'reference'
const options: SerializerOptions<Page> = {
  name: 'pages',
  dispatcher,
  properties: ['slug'],
  excludeFields: ['password'],
  kinds: { author: reference, cover: 'image', manual: 'file' },
  children: 'children',
  filterChildren: (child) => !child.draft,
  baseUrl: 'https://example.com/media/',
  customFields: ['credit'],
}
const pages: Serializer<Page> = createSerializer<Page>(options)
const cover = {
  name: 'a b.png',
  url: 'https://example.com/media/a%20b.png',
  width: 800,
  height: 600,
}
const whole: Serialized | undefined = pages.serialize(home)
assert.deepEqual(whole, {
  id: 1,
  name: 'home',
  slug: '/',
  title: 'Home',
  edited: '1970-01-01T00:00:00.000Z',
  author: { id: 7, name: 'ada', bio: 'Writes' },
  cover: { ...cover, _custom_fields: { credit: 'Grace' } },
  manual: {
    name: 'm.pdf',
    url: 'https://example.com/media/m.pdf',
    size: 5,
    type: 'application/pdf',
    _custom_fields: { credit: 'Alan' },
  },
  _children: [about],
})
const brief: SerializeOptions<Page> = {
  fields: ['author', 'cover'],
  excludeProperties: ['slug'],
  maxDepth: 1,
  customFields: false,
}
assert.deepEqual(pages.serialize([home], brief), [
  { id: 1, name: 'home', author: { id: 7, name: 'ada' }, cover },
])
assert.deepEqual(
  pages.serialize(home, {
    fields: ['cover'],
    childrenKey: 'below',
    customFieldsKey: 'extra',
    referenceChildren: true,
  }),
  {
    id: 1,
    name: 'home',
    slug: '/',
    cover: { ...cover, extra: { credit: 'Grace' } },
    below: [{ id: 2, name: 'about' }],
  },
)

const page: Paginated<Page[]> = { data: [about], total: 9, limit: 1, skip: 1 }
assert.deepEqual(pages.toResponse(about), { data: about })
assert.deepEqual(pages.toPaginatedResponse(page), page)
assert.deepEqual(await pages.serializeAsync(Promise.resolve(home)), whole)
assert.deepEqual(await pages.toResponseAsync([Promise.resolve(about)]), { data: [about] })
assert.deepEqual(await pages.toPaginatedResponseAsync(page), page)

const paths: string[] = []
dispatcher.on('before:pages.record', ({ args }) => {
  const step: RecordStep<Page> = args[0]
  if (step.isReference) paths.push(`${step.name} at ${step.depth}`)
  if (step.value.name === 'about') step.skip()
})
dispatcher.on('after:pages.property', (event) => {
  if (event.args[0].name === 'id') event.result = `#${event.result}`
})
dispatcher.on('before:pages.field', ({ args }) => {
  const step: Step<Page> = args[0]
  const nested: StepOptions<Page> = step.options
  if (step.name === 'author') nested.fields = []
  if (step.name === 'cover') step.options = { customFields: false }
  if (step.name === 'title') step.value = step.record.title.toUpperCase()
  if (step.name === 'edited') step.skip()
})
dispatcher.on('after:pages.image', ({ args, result }) => {
  const step: ImageStep<Page> = args[0]
  const thumbnail: SerializedFile = step.serializeImage({
    url: `/small/${step.original.width}.png`,
  })
  result.thumbnail = thumbnail.url
})
dispatcher.on('after:pages.file', (event) => {
  event.result = { url: event.result.url }
})
assert.deepEqual(pages.serialize(home), {
  id: '#1',
  name: 'home',
  slug: '/',
  title: 'HOME',
  author: { id: '#7', name: 'ada' },
  cover: { ...cover, thumbnail: 'https://example.com/small/800.png' },
  manual: { url: 'https://example.com/media/m.pdf' },
  _children: [],
})
assert.deepEqual(paths, ['author at 2'])

const untyped = createSerializer({ name: 'untyped', dispatcher })
const loop: Record<string, unknown> = {}
loop.self = loop
assert.deepEqual(untyped.serialize({ big: 1n, tags: new Set(['a']), map: new Map([['k', NaN]]) }), {
  big: '1',
  tags: ['a'],
  map: { k: null },
})
await fails('CIRCULAR_DATA', () => untyped.serialize({ loop }))
await fails('ASYNC_VALUE', () => untyped.serialize({ later: Promise.resolve(1) }))
await fails('OUTPUT_TOO_LARGE', () => untyped.serialize({ list: [1, 2, 3, 4] }, { maxValues: 2 }))
await fails('INVALID_VALUE', () => untyped.serialize({ file: {} }, { kinds: () => 'file' }))
await fails('INVALID_PAGE', () => untyped.toPaginatedResponse({ ...page, total: 0.5 }))

console.log('passed')

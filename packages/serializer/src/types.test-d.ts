import { dispatcher } from '@hookline/core'
import { expectTypeOf, test } from 'vitest'
import { createSerializer, type Serialized, type SerializerHooks } from './index.ts'

interface Page {
  id: number
  title: string
  body: string
  tags: { id: number; label: string }[]
  author: Promise<{ password: string; friends: Set<{ nick: string }> }> | null
  cover?: { name: string; credit: string }
  settings: Record<string, unknown>
  published: Date
  children: Page[]
  save(): void
}
declare const page: Page

declare module '@hookline/core' {
  interface Services {
    pages: SerializerHooks<Page>
  }
}

test('a serializer with no type takes any name and any object', () => {
  const pages = createSerializer({
    name: 'pages',
    dispatcher,
    fields: ['title', 'body', 'tags', 'cover'],
    kinds: { tags: 'reference', cover: 'image' },
    children: (page) => page.children,
    maxDepth: 3,
  })
  pages.serialize(page, { fields: ['other'] })
  expectTypeOf(pages.serialize([page])).toEqualTypeOf<Serialized[]>()
})

test('names come from the record and from what it holds', () => {
  const name = 'pages'
  createSerializer<Page>({ name, excludeFields: ['password', 'label', 'credit', 'nick'] })
  createSerializer<Page & { token?: unknown }>({ name, excludeFields: ['token'] })
  createSerializer<Page | { price: number }>({ name, fields: ['title', 'price'] })
  // @ts-expect-error: misspelt
  createSerializer<Page>({ name, excludeFields: ['pasword'] })
  createSerializer<Page>({ name, excludeFields: ['author.password', 'author.friends.nick'] })
  // @ts-expect-error: misspelt
  createSerializer<Page>({ name, excludeFields: ['author.pasword'] })
  // @ts-expect-error: only exclusions take paths
  createSerializer<Page>({ name, fields: ['author.password'] })
  // @ts-expect-error: a method
  createSerializer<Page>({ name, fields: ['save'] })
  // @ts-expect-error: belongs to an array
  createSerializer<Page>({ name, properties: ['length'] })
  // @ts-expect-error: misspelt
  createSerializer<Page>({ name, kinds: { covr: 'image' } })
  // @ts-expect-error: no records
  createSerializer<Page>({ name, children: (page) => page.id })
  // @ts-expect-error: the type is inferred from the function
  createSerializer({ name, children: (page: Page) => page.children, fields: ['titel'] })
})

test('the output follows the input', () => {
  const pages = createSerializer<Page>({ name: 'pages' })
  expectTypeOf(pages.serialize(page)).toEqualTypeOf<Serialized | undefined>()
  expectTypeOf(pages.toResponse(new Set([page])).data).toEqualTypeOf<Serialized[]>()
  expectTypeOf(pages.serializeAsync(Promise.resolve([page]))).resolves.toEqualTypeOf<Serialized[]>()
  // @ts-expect-error: no page
  pages.toPaginatedResponse([page])
  // @ts-expect-error: another type of record
  pages.serialize({ id: 1 })
  // @ts-expect-error: misspelt
  pages.serialize(page, { fields: ['titel'] })
})

test('Services types the steps', () => {
  dispatcher.on('before:pages.field', ({ args: [step] }) => {
    if (step.name === 'body' && step.depth > 1) step.skip()
    expectTypeOf(step.record).toEqualTypeOf<Page>()
    step.options.excludeFields.push('password', 'cover.credit')
    step.options = { maxDepth: 1 }
    // @ts-expect-error: misspelt
    step.options.fields = ['titel']
  })
  dispatcher.on('after:pages.image', ({ args: [step], result }) => {
    result.thumbnail = step.serializeImage({ ...step.original, width: 1 }).url
  })
  dispatcher.on('before:pages.record', ({ args: [step] }) => {
    expectTypeOf(step.value).toEqualTypeOf<Page>()
  })
  // @ts-expect-error: no such step
  dispatcher.on('before:pages.feild', () => {})
})

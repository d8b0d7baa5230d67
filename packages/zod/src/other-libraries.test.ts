import { EventDispatcher } from '@hookline/core'
import { type } from 'arktype'
import * as v from 'valibot'
import { describe, expect, test, vi } from 'vitest'
import * as mini from 'zod/mini'
import { z as z3 } from 'zod/v3'
import { validate, ValidationError } from './index.ts'

function validated(schema) {
  const dispatcher = new EventDispatcher()
  validate(dispatcher, 'songs.*', { args: [schema] })
  return {
    sync: dispatcher.hook('songs.sync', (input) => input),
    async: dispatcher.hook('songs.async', async (input) => input),
  }
}

const failureOf = (call) => (async () => call())().catch((error) => error)

describe.each([
  ['zod 3', z3.object({ tags: z3.array(z3.string().trim()) }), 'invalid_type'],
  ['zod/mini', mini.object({ tags: mini.array(mini.string().check(mini.trim())) }), 'invalid_type'],
  ['Valibot', v.object({ tags: v.array(v.pipe(v.string(), v.trim())) }), 'custom'],
  ['ArkType', type({ tags: 'string.trim[]' }), 'custom'],
])('%s', (_, schema, code) => {
  const songs = validated(schema)

  test('replaces the argument with the parsed value', async () => {
    expect(songs.sync({ tags: [' a '] })).toEqual({ tags: ['a'] })
    expect(await songs.async({ tags: [' a '] })).toEqual({ tags: ['a'] })
  })

  test.each(['sync', 'async'])('gives plain issues on a %s method', async (method) => {
    const error = await failureOf(() => songs[method]({ tags: ['a', 7], password: 'hunter2' }))
    expect(error).toBeInstanceOf(ValidationError)
    expect(error.issues).toMatchObject([{ code, argument: 0, message: expect.any(String) }])
    expect(error.issues[0].path).toStrictEqual(['tags', 1])
    expect(error.message).toContain('args[0].tags[1]: ')
    expect(JSON.stringify(error.issues)).not.toContain('hunter2')
  })
})

describe.each([
  ['zod 3', (isFree) => z3.string().refine(isFree, 'Taken')],
  ['Valibot', (isFree) => v.pipeAsync(v.string(), v.checkAsync(isFree, 'Taken'))],
])('an async schema of %s', (_, schemaOf) => {
  test('runs once on an async method', async () => {
    const isFree = vi.fn(async (name) => name !== 'taken')
    const songs = validated(schemaOf(isFree))
    expect(await songs.async('free')).toBe('free')
    expect(isFree).toHaveBeenCalledOnce()
    await expect(songs.async('taken')).rejects.toThrow('args[0]: Taken')
  })

  test('fails the call of a synchronous method', async () => {
    const songs = validated(schemaOf(async () => true))
    expect(await failureOf(() => songs.sync('free'))).toMatchObject({ code: 'ASYNC_SCHEMA' })
  })
})

test('a failure with an empty list of issues still refuses', () => {
  const schema = { '~standard': { version: 1, vendor: 'own', validate: () => ({ issues: [] }) } }
  expect(() => validated(schema).sync(1)).toThrow('args[0]: Invalid input')
})

test('the key of a Map may be any value', () => {
  const songs = validated(v.map(v.any(), v.string()))
  const wrong = new Map([
    [Object.create(null), 1],
    ['a b', 2],
  ])
  expect(() => songs.sync(wrong)).toThrow(/args\[0\]\[object\]: .*args\[0\]\["a b"\]: /)
})

import { join } from 'node:path'
import { PGlite } from '@electric-sql/pglite'
import { afterAll, beforeAll, expect, test } from 'vitest'
import { cleanUp, startExample, temporaryFolder, type Example } from '../testing/example-process.ts'

const DATA_DIR = temporaryFolder()
let app: Example

beforeAll(async () => {
  app = await startExample({ DATA_DIR })
})
afterAll(cleanUp)

const read = async (path: string) => (await app.stranger('GET', `/api/albums${path}`)).body
const titles = (records) => records.map(({ title }) => title)

test('shows anyone an album with its artist, its cover and its songs in order', async () => {
  const url = `${app.url}/api/covers/early%20rags.svg`
  expect(await read('/1')).toEqual({
    id: 1,
    title: 'Early Rags',
    artist: { id: 1, name: 'Scott Joplin', born: 1868 },
    cover: {
      name: 'early rags.svg',
      url,
      type: 'image/svg+xml',
      width: 600,
      height: 600,
      thumbnails: [
        { url: `${url}?width=64`, width: 64, height: 64 },
        { url: `${url}?width=256`, width: 256, height: 256 },
      ],
    },
    songs: [
      { id: 4, title: 'Original Rags', artist: 'Scott Joplin', year: 1899 },
      { id: 1, title: 'Maple Leaf Rag', artist: 'Scott Joplin', year: 1899 },
    ],
  })
  expect((await read('/3')).cover).toBeNull()
})

test('answers at the address of a cover and of each thumbnail, in the size it states', async () => {
  const { cover } = await read('/2')
  for (const { url, width, height } of [cover, ...cover.thumbnails]) {
    const response = await fetch(url)
    expect(response.headers.get('Content-Type')).toBe(cover.type)
    expect(await response.text()).toContain(`width="${width}" height="${height}"`)
  }
})

test('pages, sorts, filters and selects', async () => {
  expect(await read('?$sort=-title&$limit=2')).toEqual({
    data: [await read('/2'), await read('/1')],
    total: 3,
    limit: 2,
    skip: 0,
  })
  expect(await read('?$skip=3')).toMatchObject({ data: [], total: 3 })
  expect(titles((await read('?artistId=2')).data)).toEqual(['Piano Pieces'])
  expect((await read('?$select=title&$skip=2')).data).toEqual([{ title: 'Blues' }])
})

test.each([
  ['GET', '/api/albums/99', 404],
  ['GET', '/api/albums/one', 404],
  ['GET', '/api/albums?$limit=101', 400],
  ['GET', '/api/albums?$sort=cover', 400],
  ['GET', '/api/covers/a.svg?width=601', 400],
  ['GET', '/api/covers/a.svg?width=wide', 400],
  ['POST', '/api/albums', 405],
  ['PATCH', '/api/albums/1', 405],
  ['DELETE', '/api/albums/1', 405],
])('answers %s %s with %i', async (method, path, status) => {
  expect(await app.admin(method, path)).toMatchObject({ status, body: { code: status } })
})

test('prints a curl line for the albums', () => {
  expect(app.greeting).toMatch(new RegExp(`^curl .* '${app.url}/api/albums/1'$`, 'm'))
})

test('drops a removed song from its album, and does not seed it again', async () => {
  expect((await app.admin('DELETE', '/api/songs/3')).status).toBe(200)
  await app.stop()
  app = await startExample({ DATA_DIR })
  expect(await read('?$skip=2')).toMatchObject({ total: 3, data: [{ title: 'Blues', songs: [] }] })
})

test('adds the albums to a data folder from before them, and keeps its songs', async () => {
  const { body: own } = await app.member('POST', '/api/songs', {
    title: 'Solace',
    artist: 'Joplin',
  })
  await app.stop()
  const database = await PGlite.create(join(DATA_DIR, 'postgres'))
  await database.exec(`
    drop table tracks, albums, artists;
    delete from kysely_migration where name like '%-albums';
    delete from songs where id between 4 and 6`)
  await database.close()

  app = await startExample({ DATA_DIR })
  const { data } = await read('')
  expect(data.map(({ songs }) => titles(songs))).toEqual([
    ['Original Rags', 'Maple Leaf Rag'],
    ['Rêverie', 'Arabesque No. 1', 'Clair de lune'],
    ['St. Louis Blues'],
  ])
  expect(data[0].songs[1].id).toBe(1)
  expect((await app.stranger('GET', `/api/songs/${own.id}`)).body).toEqual(own)
})

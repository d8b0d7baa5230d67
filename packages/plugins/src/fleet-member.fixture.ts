// One process of a fleet. It answers each message of its parent, and ends when that lets go of it.
import { z } from 'zod'
import { EventDispatcher } from '@hookline/core'
import { createApi } from '@hookline/rest'
import { createPlugins } from './index.ts'

const [database, code] = process.argv.slice(2)
const reported = []
const dispatcher = new EventDispatcher({ onError: (error) => reported.push(error.code) })
const api = createApi({ dispatcher })
api.resource('songs', { find: () => ({ data: [], total: 0 }) })
const newer = { id: 'newer', name: 'Newer', config: z.object({}), run() {} }
const plugins = await createPlugins({
  dispatcher,
  database,
  plugins: code === 'old' ? [] : [newer],
})

const answers = {
  status: async () => (await api.fetch(new Request('http://localhost/songs'))).status,
  revision: () => plugins.revision,
  reported: () => reported,
  save: (...args) => plugins.save(...args).catch((error) => error.code),
}
process.on('message', async ([question, ...args]) => process.send(await answers[question](...args)))
process.send('ready')

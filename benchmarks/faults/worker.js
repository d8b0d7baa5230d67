/** A worker of the fault run. It works until it is killed, or its parent ends. */
import { createApplication } from './application.js'

process.on('disconnect', () => process.exit())
const { queue } = await createApplication(process.env.DATABASE_URL ?? '', {
  sharesPool: process.env.SHARES_POOL === 'true',
  onRun: () => process.send?.('run'),
})
await queue.start()
process.send?.('ready')

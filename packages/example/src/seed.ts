import { sql } from 'kysely'
import type { DependencyContainer } from 'tsyringe'
import { seedAlbums } from './albums/seed.ts'
import { Database } from './database/database.ts'
import { SongService, type NewSong } from './services/songs.ts'
import { TokenService } from './services/tokens.ts'
import { UserService, type NewUser, type Role, type User } from './services/users.ts'
import { runAs } from './session.ts'

/** Not a row, so no token can name it. */
const SYSTEM: User = { id: 0, name: 'System', email: 'system', role: 'admin' }

const USERS: NewUser[] = [
  { name: 'Clara', email: 'clara@example.com', role: 'admin' },
  { name: 'Scott', email: 'scott@example.com', role: 'member' },
]

const SONGS: NewSong[] = [
  { title: 'Maple Leaf Rag', artist: 'Scott Joplin', year: 1899 },
  { title: 'Clair de lune', artist: 'Claude Debussy', year: 1905 },
  { title: 'St. Louis Blues', artist: 'W. C. Handy', year: 1914 },
]

/**
 * Adds the sample data that the database lacks, and returns a token for the first user of each role.
 * Users and songs go through their services as a request does, so the same listeners run.
 */
export function seed(container: DependencyContainer): Promise<Map<Role, string>> {
  const database = container.resolve(Database)
  const users = container.resolve(UserService)
  const songs = container.resolve(SongService)
  const tokens = container.resolve(TokenService)

  return runAs(container, { user: SYSTEM }, async () => {
    await database.transactions.run(async () => {
      // Two processes may start on one server at once, and only one of them should seed it.
      await sql`lock table users in exclusive mode`.execute(database.query)
      if ((await users.find({ limit: 0, skip: 0 })).total === 0) {
        for (const user of USERS) await users.create(user)
        for (const song of SONGS) await songs.create(song)
      }
      await seedAlbums(database, songs)
    })

    const byRole = new Map<Role, string>()
    for (const { id, role } of (await users.find({ limit: USERS.length, skip: 0 })).data) {
      if (!byRole.has(role)) byRole.set(role, (await tokens.create({ userId: id })).token)
    }
    return byRole
  })
}

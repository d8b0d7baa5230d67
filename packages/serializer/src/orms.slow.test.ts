import 'reflect-metadata'
import { startPostgres } from '@hookline/test-tools'
import * as Mikro from '@mikro-orm/postgresql'
import mongoose from 'mongoose'
import { DataTypes, Model, Sequelize } from 'sequelize'
import { DataSource, EntitySchema } from 'typeorm'
import { afterAll, beforeAll, describe, expect, it } from 'vitest'
import { forms, setUp } from './testing.ts'

let postgres
beforeAll(async () => void (postgres = await startPostgres()))
afterAll(() => postgres.stop())

/** Both forms must give this. */
async function expectOutput(input, options, expected) {
  for (const form of forms) expect(await setUp(form, options).run(input)).toStrictEqual(expected)
}

describe('TypeORM', () => {
  class User {}
  class Post {}
  const id = { type: Number, primary: true }
  const posts = [
    { id: 1, title: 'Draft' },
    { id: 2, title: 'Public' },
  ]
  let users

  beforeAll(async () => {
    const entities = [
      new EntitySchema({
        name: 'User',
        target: User,
        columns: { id },
        relations: {
          posts: { type: 'one-to-many', target: 'Post', inverseSide: 'author', lazy: true },
        },
      }),
      new EntitySchema({
        name: 'Post',
        target: Post,
        columns: { id, title: { type: String } },
        relations: { author: { type: 'many-to-one', target: 'User', lazy: true } },
      }),
    ]
    const source = new DataSource({ type: 'postgres', url: postgres.url, entities })
    await (await source.initialize()).synchronize()
    await source.query(`INSERT INTO "user" VALUES (1)`)
    await source.query(`INSERT INTO post VALUES (1, 'Draft', 1), (2, 'Public', 1)`)
    users = source.getRepository(User)
    return () => source.destroy()
  })

  const find = (options?) => users.findOne({ where: { id: 1 }, ...options })
  async function awaited() {
    const user = await find()
    await user.posts
    return user
  }
  const joined = () => find({ relations: { posts: true }, order: { posts: { id: 'ASC' } } })

  describe.each([
    ['awaited', awaited],
    ['joined', joined],
  ])('a lazy relation that was %s', (_, load) => {
    it('has its own name, in a record and in plain data', async () => {
      const user = await load()
      await expectOutput(user, {}, { id: 1, posts })
      await expectOutput({ user }, {}, { user: { id: 1, posts } })
      const options = { kinds: { posts: 'reference' }, maxDepth: 1 }
      await expectOutput(user, options, { id: 1, posts: [{ id: 1 }, { id: 2 }] })
    })

    it('can be excluded, from a spread copy too', async () => {
      const user = await load()
      for (const input of [user, { ...user }]) {
        await expectOutput(input, { excludeFields: ['posts'] }, { id: 1 })
        await expectOutput({ input }, { excludeFields: ['input.posts'] }, { input: { id: 1 } })
        const output = await setUp('serialize', { excludeFields: ['posts.title'] }).run(input)
        expect(JSON.stringify(output)).not.toContain('Draft')
      }
      await expectOutput(user, { excludeFields: ['__posts__'] }, { id: 1 })
    })

    it("passes neither the children's filter nor a listener by", async () => {
      const filterChildren = (post) => post.title !== 'Draft'
      const { run, dispatcher } = setUp('serializeAsync', { filterChildren })
      const user = await load()
      const children = (it) => (it === user ? it.posts : null)
      for (const options of [{ children: 'posts' }, { children, excludeFields: ['posts'] }]) {
        expect(await run(user, options)).toStrictEqual({ id: 1, _children: [posts[1]] })
      }
      dispatcher.on('before:things.field', ({ args: [step] }) => {
        if (step.name === 'posts') step.skip()
      })
      expect(await run(user)).toStrictEqual({ id: 1 })
    })
  })

  it('leaves out a relation that is not loaded or still loading, unless it is named', async () => {
    const user = await find()
    await expectOutput(user, {}, { id: 1 })
    const loading = user.posts
    expect(setUp('serialize').things.serialize(user)).toStrictEqual({ id: 1 })
    await loading
    const { run } = setUp('serializeAsync', { fields: ['posts'] })
    expect(await run(await find())).toStrictEqual({ id: 1, posts })
  })

  it('leaves keys alone that only look like its own', async () => {
    const data = { __name__: 'a', __has_name__: true, __type__: 'b', type: 'c' }
    await expectOutput({ ...data, data }, {}, { ...data, data })
  })
})

describe('Mongoose', () => {
  const { ObjectId } = mongoose.Types
  const [noteId, authorId] = ['64b000000000000000000001', '64b000000000000000000002']
  const model = (name, paths, transform?) =>
    mongoose.model(name, new mongoose.Schema(paths, { toJSON: { transform } }))
  const Author = model('Author', { name: String, email: String, password: String }, (_, it) => {
    delete it.password
  })
  const author = { type: ObjectId, ref: 'Author' }
  const Note = model('Note', { author, readers: [author] })
  const ada = new Author({ _id: authorId, name: 'Ada', email: 'a@example.com', password: 'secret' })
  const options = { kinds: { author: 'reference', readers: 'reference' }, excludeFields: ['_id'] }
  const noteBy = (it) => ({ id: noteId, author: it, readers: [it] })

  it('keeps an ObjectId a key, in a document and in a lean one', async () => {
    const note = new Note({ _id: noteId, author: authorId, readers: [authorId] })
    await expectOutput(note, options, noteBy(authorId))
    await expectOutput(note, { ...options, fields: ['author', 'readers'] }, noteBy(authorId))
    await expectOutput(
      note.toObject(),
      { kinds: options.kinds },
      { _id: noteId, author: authorId, readers: [authorId] },
    )
  })

  it('gives a populated reference its id, at any depth', async () => {
    const note = new Note({ _id: noteId, author: ada, readers: [ada] })
    const identity = { id: authorId, name: 'Ada' }
    await expectOutput(note, options, noteBy({ ...identity, email: 'a@example.com' }))
    await expectOutput(note, { ...options, maxDepth: 1 }, noteBy(identity))
    await expectOutput(note, { ...options, fields: ['author', 'readers'] }, noteBy(identity))
  })

  it('obeys a transform, on the document and on what it refers to', async () => {
    const Gift = model('Gift', { name: String, author }, (_, it) => ({
      id: 'public',
      author: { email: it.author.email },
    }))
    await expectOutput(new Gift({ name: 'Ada', author: ada }), options, {
      id: 'public',
      author: { email: 'a@example.com' },
    })
  })
})

describe('MikroORM', () => {
  class Writer {}
  class Book {}
  const id = { type: 'number', primary: true }
  const kinds = { writer: 'reference', books: 'reference' }
  let orm

  beforeAll(async () => {
    const entities = [
      new Mikro.EntitySchema({
        class: Writer,
        properties: {
          id,
          name: { type: 'string', hidden: true },
          email: { type: 'string' },
          bio: { type: 'string', lazy: true, ref: true },
          books: { kind: '1:m', entity: () => Book, mappedBy: 'writer' },
        },
      }),
      new Mikro.EntitySchema({
        class: Book,
        properties: { id, writer: { kind: 'm:1', entity: () => Writer, ref: true } },
      }),
    ]
    orm = await Mikro.MikroORM.init({ clientUrl: postgres.url, entities })
    await orm.schema.createSchema()
    await orm.em.insert(Writer, { id: 1, name: 'Ada', email: 'a@example.com', bio: 'Writes' })
    await orm.em.insert(Book, { id: 2, writer: 1 })
    return () => orm.close()
  })

  const find = (Entity, ...populate) => orm.em.fork().findOne(Entity, { id: [1, 2] }, { populate })
  const writer = { id: 1, email: 'a@example.com' }

  it('reads through a loaded Reference, and keeps a hidden name hidden', async () => {
    const book = await find(Book, 'writer')
    await expectOutput(book, { kinds }, { id: 2, writer })
    await expectOutput(book, { kinds, fields: ['writer', 'email'] }, { id: 2, writer })
    await expectOutput(book, { fields: ['writer'] }, { id: 2, writer })
    await expectOutput([book.writer], { fields: ['email'] }, [writer])
  })

  it('gives only the key of a Reference that is not loaded', async () => {
    const book = await find(Book)
    await expectOutput(book, { kinds }, { id: 2, writer: 1 })
    await expectOutput(book, { kinds, fields: ['writer', 'email'] }, { id: 2, writer: { id: 1 } })
  })

  it('gives a collection or a lazy column only if it is loaded', async () => {
    const [bare, whole] = [await find(Writer), await find(Writer, 'books', 'bio')]
    for (const [options, loaded] of [
      [
        { kinds, fields: ['books', 'bio'] },
        { books: [{ id: 2 }], bio: 'Writes' },
      ],
      [{ children: 'books', fields: [] }, { _children: [{ id: 2 }] }],
      [{ children: (it) => it.books, fields: [] }, { _children: [{ id: 2 }] }],
    ]) {
      await expectOutput(bare, options, { id: 1 })
      await expectOutput(whole, options, { id: 1, ...loaded })
    }
  })
})

describe('Sequelize', () => {
  class Member extends Model {
    toJSON() {
      const { name, password, ...rest } = super.toJSON()
      return { ...rest, id: `member-${rest.id}` }
    }
  }
  class Team extends Model {}
  const member = { id: 'member-1', email: 'a@example.com', teamId: 1 }

  beforeAll(async () => {
    const sequelize = new Sequelize(postgres.url, { logging: false, define: { timestamps: false } })
    const { STRING } = DataTypes
    Member.init({ name: STRING, email: STRING, password: STRING }, { sequelize })
    Team.init({ name: STRING }, { sequelize })
    Team.hasMany(Member, { as: 'members', foreignKey: 'teamId' })
    Member.belongsTo(Team, { as: 'team', foreignKey: 'teamId' })
    await sequelize.sync()
    await Team.create({ name: 'Engines' })
    await Member.create({ name: 'Ada', email: 'a@example.com', password: 'secret', teamId: 1 })
    return () => sequelize.close()
  })

  it('obeys toJSON, and excludes from an included record', async () => {
    const ada = await Member.findOne({ include: 'team' })
    await expectOutput(ada, { excludeFields: ['team.name'] }, { ...member, team: { id: 1 } })
  })

  it("obeys an included record's toJSON, which Sequelize itself skips", async () => {
    const team = await Team.findOne({ include: 'members' })
    expect(JSON.stringify(team)).toContain('secret')
    const expected = { id: 1, name: 'Engines', members: [member] }
    await expectOutput(team, {}, expected)
    await expectOutput({ team }, {}, { team: expected })
    await expectOutput(team, { kinds: { members: 'reference' } }, expected)
    await expectOutput(team, { children: 'members', childrenKey: 'members' }, expected)
  })

  it("hides what an included record's toJSON hides, though its holder has changed it", async () => {
    const include = { association: 'members', include: { association: 'team', include: 'members' } }
    const team = await Team.findOne({ include })
    team.toJSON = () => {
      const view = Model.prototype.toJSON.call(team)
      for (const it of view.members) delete it.email
      return view
    }
    const inner = { id: 1, name: 'Engines', members: [{ ...member, id: 1 }] }
    await expectOutput(team, {}, { ...inner, members: [{ id: 1, teamId: 1, team: inner }] })
  })

  it('hides it too if a getter never gives the same value twice', async () => {
    const team = await Team.findOne({ include: 'members' })
    let reads = 0
    team.members[0].dataValues.link = { toJSON: () => `signed-${reads++}` }
    const output = setUp('serialize').things.serialize(team)
    expect(output.members).toMatchObject([{ email: 'a@example.com' }])
    expect(JSON.stringify(output)).not.toMatch(/secret|Ada/)
  })

  it("keeps what the holder's toJSON has made of an included record", async () => {
    const team = await Team.findOne({ include: 'members' })
    team.toJSON = () => ({ members: [{ initial: 'A' }] })
    await expectOutput(
      team,
      { kinds: { members: 'reference' } },
      { id: 1, members: [{ initial: 'A' }] },
    )
  })
})

import { once } from 'node:events'
import { createServer } from 'node:http'
import { exportJWK, exportSPKI, generateKeyPair, SignJWT } from 'jose'
import { afterEach, expect, onTestFinished, test, vi } from 'vitest'
import { failure, start, use } from '../testing.ts'

async function keyNamed(kid, alg) {
  const { publicKey, privateKey } = await generateKeyPair(alg)
  return { kid, alg, publicKey, privateKey, jwk: { ...(await exportJWK(publicKey)), kid, alg } }
}
const [rsa, curve, next, longer] = await Promise.all([
  keyNamed('rsa', 'RS256'),
  keyNamed('curve', 'ES256'),
  keyNamed('next', 'ES256'),
  keyNamed('longer', 'ES384'),
])
const config = { issuer: 'https://id.test/', audience: 'songs' }

afterEach(() => void vi.useRealTimers().unstubAllEnvs())

/** An application, and an identity provider on loopback whose keys a test can change. */
async function setUp() {
  vi.useFakeTimers({ toFake: ['Date'] })
  const provider = { keys: [rsa, curve, longer], status: 200, fetches: 0 }
  const server = createServer((_request, response) => {
    provider.fetches++
    response
      .writeHead(provider.status)
      .end(JSON.stringify({ keys: provider.keys.map((it) => it.jwk) }))
  })
  onTestFinished(() => void server.close().closeAllConnections())
  await once(server.listen(0, '127.0.0.1'), 'listening')
  const jwksUrl = `http://127.0.0.1:${server.address().port}/keys`
  const app = await start({ builtIns: { jwksUrl } })
  await app.plugins.save({ 'before:api.*': [use('authenticate', config), use('require-user')] })

  async function statusWith({ kid, alg, privateKey }, claims = {}) {
    const token = await new SignJWT({
      sub: '7',
      iss: config.issuer,
      aud: 'songs',
      exp: 2 ** 32,
      ...claims,
    })
      .setProtectedHeader({ kid, alg })
      .sign(privateKey)
    return app.status('GET /songs', { headers: { authorization: `Bearer ${token}` } })
  }
  const pass = (seconds) => vi.setSystemTime(Date.now() + seconds * 1000)
  return { ...app, provider, jwksUrl, statusWith, pass }
}

test('RS256 and ES256 tokens pass with no secret, and the keys are fetched once', async () => {
  const { statusWith, provider } = await setUp()
  expect(provider.fetches).toBe(0)
  expect(await Promise.all([statusWith(rsa), statusWith(curve)])).toEqual([200, 200])
  expect([await statusWith(rsa), provider.fetches]).toEqual([200, 1])
})

test.each([
  ['another issuer', rsa, { iss: 'https://other.test/' }],
  ['another audience', rsa, { aud: 'films' }],
  ["another key under a known key's name", { ...next, kid: 'curve' }, {}],
  ['another algorithm', longer, {}],
])('a token with %s gets 401', async (_, key, claims) => {
  expect(await (await setUp()).statusWith(key, claims)).toBe(401)
})

test('HS256 passes only with a secret, and never with a public key in its place', async () => {
  const { statusWith } = await setUp()
  const signedWith = (text) =>
    statusWith({ kid: 'rsa', alg: 'HS256', privateKey: Buffer.from(text) })
  const [secret, publicKey] = ['s'.repeat(32), await exportSPKI(rsa.publicKey)]
  expect([await signedWith(secret), await signedWith(publicKey)]).toEqual([401, 401])
  vi.stubEnv('HOOKLINE_JWT_SECRET', secret)
  expect([await signedWith(secret), await signedWith(publicKey)]).toEqual([200, 401])
})

test('a new key is taken up, though unknown keys cause no fetch each', async () => {
  const { statusWith, provider, pass } = await setUp()
  expect([await statusWith(next), await statusWith(next), provider.fetches]).toEqual([401, 401, 1])
  provider.keys = [curve, next]
  pass(5)
  expect([await statusWith(next), await statusWith(curve), provider.fetches]).toEqual([200, 200, 2])
})

test('a withdrawn key stops working within ten minutes', async () => {
  const { statusWith, provider, pass } = await setUp()
  expect(await statusWith(rsa)).toBe(200)
  provider.keys = [next]
  pass(600)
  expect(await statusWith(rsa)).toBe(401)
})

test("the provider's outage is the server's error, once the keys are too old", async () => {
  const { statusWith, provider, pass, reported, jwksUrl } = await setUp()
  await statusWith(rsa)
  provider.status = 503
  expect(await statusWith(rsa)).toBe(200)
  pass(600)
  expect(await statusWith(rsa)).toBe(500)
  expect(reported).toMatchObject([
    { code: 'KEY_SET_UNAVAILABLE', message: expect.stringContaining(jwksUrl) },
  ])
  provider.status = 200
  expect(await statusWith(rsa)).toBe(200)
})

test('an entry must name the issuer and the audience, and cannot name the URL', async () => {
  const { plugins, jwksUrl } = await setUp()
  const issuesOf = async (it) =>
    (await failure(plugins.save({ 'before:api.*': [use('authenticate', it)] }))).issues
  expect((await issuesOf({})).map(({ path }) => path.at(-1))).toEqual(['issuer', 'audience'])
  expect(await issuesOf({ ...config, jwksUrl })).toMatchObject([{ code: 'INVALID_CONFIG' }])
})

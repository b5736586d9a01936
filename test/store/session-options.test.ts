import { describe, expect, test } from 'vitest';
import { payloadOf } from '../support/events.ts';
import { isWrite, useService } from '../support/service-fixture.ts';

const service = useService();
const pinnedClaims = { act: { sub: 'support:7' } };
const filling = (length) => ({ a: 'x'.repeat(length) });
/** With `pinnedClaims`, a claim of this length makes exactly 2 KB. */
const ROOM = 2048 - JSON.stringify({ ...filling(0), ...pinnedClaims }).length;

describe('pinnedClaims', () => {
  test('win over other claims and outlast setClaims, at one call for each refresh', async () => {
    let session = await service.newSession({ pinnedClaims, claims: { act: 'mine', role: 'guest' } });
    expect(payloadOf(session.access_token)).toMatchObject({ ...pinnedClaims, role: 'guest' });
    await service.admin('setClaims', { userId: session.user_id, claims: { act: 'none', role: 'admin' } });
    const calls = await service.tableCallsOf(async () => {
      for (const _ of [1, 2]) session = (await service.refresh(session.refresh_token)).body;
    });
    expect(calls).toHaveLength(2);
    expect(payloadOf(session.access_token)).toMatchObject({ ...pinnedClaims, role: 'admin' });
    await service.admin('endAllSessions', { userId: session.user_id });
    expect(JSON.stringify(await service.items())).not.toContain('support:7');
  });

  test('follow the rules for claims, and count toward the 2 KB', async () => {
    const errorOf = async (input) => (await service.newSession(input)).error_description;
    expect(await errorOf({ pinnedClaims: { sub: 'root' } })).toMatch(
      /^pinnedClaims must not use the reserved/,
    );
    expect(await errorOf({ pinnedClaims, claims: filling(ROOM) })).toBeUndefined();
    expect(await errorOf({ pinnedClaims, claims: filling(ROOM + 1) })).toMatch(/at most 2048 bytes/);
  });

  test.each([
    [ROOM, 'ok'],
    [ROOM + 1, 'revoked'],
  ])('beside a later claim of %i characters leave the session %s', async (length, fate) => {
    const { user_id: userId, refresh_token } = await service.newSession({ pinnedClaims });
    const plain = await service.admin('startSession', { userId });
    await service.admin('setClaims', { userId, claims: filling(length) });
    expect([await service.fateOf(refresh_token), await service.fateOf(plain.refresh_token)]).toEqual([
      fate,
      'ok',
    ]);
  });

  test('start no session if claims that leave them no room arrive meanwhile', async () => {
    const userId = 'overtaken';
    const grow = async (proceed) =>
      (await service.admin('setClaims', { userId, claims: filling(ROOM + 1) })) && proceed();
    const start = () => service.admin('startSession', { userId, pinnedClaims });
    expect((await service.atCall(1, isWrite, grow, start)).result.error).toBe('invalid_request');
    expect(await service.admin('listSessions', { userId })).toEqual({ sessions: [] });
  });
});

describe('expiresIn', () => {
  test('ends the session and its tokens on time, however it is refreshed', async () => {
    const started = await service.newSession({ expiresIn: 120 });
    expect(started.expires_in).toBe(120);
    service.advance(119);
    const { body } = await service.refresh(started.refresh_token);
    expect(body.expires_in).toBe(1);
    service.advance(1);
    expect(await service.fateOf(body.refresh_token)).toBe('expired');
  });

  test("can't outlast absoluteTimeout", async () => {
    const { session_id } = await service.newSession({ expiresIn: 1e12 });
    const stored = (await service.items()).find(({ sk }) => sk === `session#${session_id}`);
    expect(stored.absoluteExpiresAt).toBe(Date.now() + 90 * 86_400_000);
  });

  test.each([0, 1.5, '900'])('of %j is refused', async (expiresIn) => {
    expect((await service.newSession({ expiresIn })).error_description).toMatch(/^expiresIn must be a whole/);
  });
});

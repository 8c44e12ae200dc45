import * as z from 'zod';
import { choice, duration, name, text } from '../../config/values.ts';
import type { Clock } from '../../model/clock.ts';
import { TraplineError } from '../../model/errors.ts';
import type { Logger } from '../../model/logger.ts';
import { timestamp } from '../../model/text.ts';
import { type Route, route } from '../route.ts';
import type { Gate } from './gate.ts';
import { ROLES } from './roles.ts';
import { digestOf, hashPassword, newToken } from './secrets.ts';
import type { User, Users } from './users.ts';

const time = z.iso.datetime();
const userSchema = z.object({
  name: z.string(),
  role: z.enum(ROLES),
  hasPassword: z.boolean(),
  createdAt: time,
  tokens: z.array(z.object({ name: z.string(), createdAt: time, expiresAt: time.optional() })),
});
export type UserJson = z.output<typeof userSchema>;

const sessionSchema = z.object({ token: z.string(), user: z.string(), role: z.enum(ROLES) });
export type SessionJson = z.output<typeof sessionSchema>;

const userName = z
  .string()
  .regex(
    /^[\p{L}\p{N}]([\p{L}\p{M}\p{N} .@_'-]*[\p{L}\p{M}\p{N}])?$/u,
    "must be letters and digits, with any of . @ _ ' - and spaces between them",
  )
  .refine((typed) => Buffer.byteLength(typed) <= 64, 'is too long; use at most 64 bytes');
const anyPassword = z.string().max(1024);
const newPassword = anyPassword.min(8, 'is too short; use at least 8 characters');
const role = choice(ROLES);
const params = z.object({ name: text({ max: 255 }) });

function userJson({ name, role, password, createdAt, tokens }: User): UserJson {
  return {
    name,
    role,
    hasPassword: password !== undefined,
    createdAt: timestamp(createdAt),
    tokens: tokens.map((token) => ({
      name: token.name,
      createdAt: timestamp(token.createdAt),
      expiresAt: token.expiresAt === undefined ? undefined : timestamp(token.expiresAt),
    })),
  };
}

/** Signing in and out, and one's own password. */
export function sessionRoutes(users: Users, gate: Gate, log: Logger): Route[] {
  const start = async (user: User): Promise<SessionJson> => {
    const token = newToken();
    await users.startSession(user, digestOf(token));
    return { token, user: user.name, role: user.role };
  };
  return [
    route({
      method: 'GET',
      path: '/session',
      summary: 'Whether anybody can sign in with a password',
      open: true,
      result: z.object({ passwords: z.boolean() }),
      handle: () => ({ passwords: users.havePasswords }),
    }),
    route({
      method: 'POST',
      path: '/session',
      summary: 'Sign in with a password, and get a token for the session',
      open: true,
      body: z.strictObject({ user: z.string().max(255), password: anyPassword }),
      result: sessionSchema,
      async handle({ body, address = 'local' }) {
        const user = await gate.checkPassword(body.user.trim(), body.password, address);
        log.info(`http: ${user.name} signed in from ${address}`);
        return start(user);
      },
    }),
    route({
      method: 'POST',
      path: '/session/end',
      summary: 'Sign out',
      role: 'viewer',
      result: z.object({ ended: z.boolean().describe('False for a token that no sign-in gave') }),
      async handle({ caller }) {
        const ended = caller?.via === 'session';
        if (ended) await users.endSession(caller.digest as string);
        return { ended };
      },
    }),
    route({
      method: 'POST',
      path: '/session/password',
      summary: "Change one's own password. It ends every session, and starts a new one",
      role: 'viewer',
      body: z.strictObject({ current: anyPassword, password: newPassword }),
      result: sessionSchema,
      async handle({ body, caller, actor, address = 'local' }) {
        if (caller?.user === undefined)
          throw new TraplineError('conflict', 'this token belongs to no user; sign in first');
        await gate.checkPassword(caller.user, body.current, address).catch((error) => {
          // A 401 would tell a client that its session has ended.
          throw error.status === 401
            ? new TraplineError('forbidden', 'the present password is wrong')
            : error;
        });
        return start(
          await users.setPassword(actor, caller.user, await hashPassword(body.password)),
        );
      },
    }),
  ];
}

export function userRoutes(users: Users, clock: Clock): Route[] {
  return [
    route({
      method: 'GET',
      path: '/users',
      summary: 'The named users and their tokens',
      role: 'administrator',
      result: z.array(userSchema),
      handle: () => users.all.map(userJson),
    }),
    route({
      method: 'POST',
      path: '/users',
      summary: 'Add a user; one without a password can only have tokens',
      body: z.strictObject({ name: userName, role, password: newPassword.optional() }),
      result: userSchema,
      async handle({ body, actor }) {
        const password = body.password && (await hashPassword(body.password));
        return userJson(await users.add(actor, { ...body, password }));
      },
    }),
    route({
      method: 'POST',
      path: '/users/:name/role',
      summary: "Change a user's role, at once",
      params,
      body: z.strictObject({ role }),
      result: userSchema,
      handle: async ({ params, body, actor }) =>
        userJson(await users.setRole(actor, params.name, body.role)),
    }),
    route({
      method: 'POST',
      path: '/users/:name/password',
      summary: "Set a user's password, which ends that user's sessions",
      params,
      body: z.strictObject({ password: newPassword }),
      result: userSchema,
      handle: async ({ params, body, actor }) =>
        userJson(await users.setPassword(actor, params.name, await hashPassword(body.password))),
    }),
    route({
      method: 'POST',
      path: '/users/:name/remove',
      summary: 'Remove a user, with all tokens and sessions',
      params,
      result: userSchema,
      handle: async ({ params, actor }) => userJson(await users.remove(actor, params.name)),
    }),
    route({
      method: 'POST',
      path: '/users/:name/tokens',
      summary: "Make a token with the user's name and role. It is shown this once",
      params,
      body: z.strictObject({
        name: name().optional().describe('What it is for'),
        expires: duration({ max: '3650d' }).optional().describe('How long it lasts'),
      }),
      result: z.object({ user: z.string(), name: z.string(), token: z.string() }),
      async handle({ params, body, actor }) {
        const { tokens, name: user } = users.named(params.name);
        let number = 1;
        while (tokens.some((each) => each.name === `token-${number}`)) number++;
        const [token, name, createdAt] = [newToken(), body.name ?? `token-${number}`, clock.now()];
        const expiresAt = body.expires === undefined ? undefined : createdAt + body.expires;
        await users.addToken(actor, user, { name, digest: digestOf(token), createdAt, expiresAt });
        return { user, name, token };
      },
    }),
    route({
      method: 'POST',
      path: '/users/:name/tokens/:token/revoke',
      summary: 'Revoke a token, by its name',
      params: params.extend({ token: text({ max: 255 }) }),
      result: userSchema,
      handle: async ({ params, actor }) =>
        userJson(await users.revokeToken(actor, params.name, params.token)),
    }),
  ];
}

import { createServer } from 'node:http';
import type { INestApplication } from '@nestjs/common';
import express from 'express';
import Fastify from 'fastify';
import { Hono } from 'hono';
import Koa from 'koa';
import { expectTypeOf, type TestContext } from 'vitest';
import { z } from 'zod';
import { serve } from './index.js';

declare const t: TestContext;

await serve(t, express());
await serve(t, Fastify());
await serve(t, new Koa());
await serve(t, new Hono<{ Bindings: { REGION: string } }>());
await serve(t, {} as INestApplication);
await serve(t, createServer());
await serve(t, (request: Request) => new Response(request.url));
await serve(t, { fetch: (request) => new Response(request.url) });
// @ts-expect-error a port is no app
await serve(t, 3000);

const api = await serve(t, 'http://127.0.0.1:3000');
const User = z.object({ name: z.string(), at: z.coerce.date() });
const { body } = await api.get('/').query({}).expectSchema(User).expect(200).expectJson({});
expectTypeOf(body).toEqualTypeOf<{ name: string; at: Date }>();

// @ts-expect-error not a Standard Schema
await api.get('/').expectSchema({ name: 'string' });
// @ts-expect-error no such option
await api.get('/').expectJson({}, { strict: true });
// @ts-expect-error a token is a string
api.with({ bearer: 1 });
// @ts-expect-error a hook changes headers only
api.with({ onRequest: (request) => (request.path = '/') });
expectTypeOf((await (await api.get('/').expect(200).events()).next()).data).toBeString();

export { deliverUserEvents as handler } from '../../layers/core/adapters/lambda/deliver-user-events.ts';

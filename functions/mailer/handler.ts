import { backgroundHandler } from '../../layers/core/adapters/lambda/background-handler.ts';
import { sendMail } from '../../layers/core/adapters/mail/send-mail.ts';

export const handler = backgroundHandler(sendMail);

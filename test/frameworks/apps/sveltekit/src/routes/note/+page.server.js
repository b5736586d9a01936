import { report } from '../../routes.js';
import { seen } from '../../seen.js';

export const actions = {
  default: async (event) =>
    report('note', { ...seen(event), text: (await event.request.formData()).get('text') }),
};

import { setUpInboxPanel } from './inbox-panel.js';

setUpInboxPanel();

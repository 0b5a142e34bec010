export { type LoadChainOptions, loadChain } from './load-chain.js';

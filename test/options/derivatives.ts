import { grad, hessian, hvp, jacobian, jvp, valueAndGrad, vjp } from 'pistou';

export const calls = {
  'pistou grad': (extra) => grad(Math.sin, extra),
  'pistou valueAndGrad': (extra) => valueAndGrad(Math.sin, extra),
  'pistou jacobian': (extra) => jacobian(Math.sin, extra),
  'pistou hessian': (extra) => hessian(Math.sin, extra),
  'pistou jvp': (extra) => jvp(Math.sin, extra),
  'pistou vjp': (extra) => vjp(Math.sin, extra),
  'pistou hvp': (extra) => hvp(Math.sin, extra),
};

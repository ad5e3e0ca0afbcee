import { expect, test, vi } from 'vitest';
import { det, inverse, matmul, matvec, trace } from 'pistou';
import { toTypeScript } from '../../transforms/emit/readable/typescript.js';
import { shortcuts } from '../../transforms/frontend/interpret/tensors.js';
import { differentiatedRoutine } from '../../transforms/routines.js';

const filled = (rows, columns) => Array.from({ length: rows }, () => new Array(columns).fill(1));

test('the shortcuts for small tensors give the code that their source gives', () => {
  const f = ([A, B]) => {
    const C = matmul(A, B);
    C[0][1] = C[1][0] > 0 ? det(C) : trace(C);
    return matvec(inverse(C), [A[0][0], 2]);
  };
  const code = () => toTypeScript(differentiatedRoutine(f, 'f', 'adjoint', 0, [[filled(2, 3), filled(3, 2)]]));
  const quick = code();
  const lookUp = vi.spyOn(shortcuts, 'get').mockReturnValue(undefined);
  try {
    expect(code()).toBe(quick);
    expect(lookUp).toHaveBeenCalledWith(matmul);
  } finally {
    lookUp.mockRestore();
  }
});

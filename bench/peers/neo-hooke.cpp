// Stress and tangent of the neo-Hookean solid: by hand, or with -DCERES by Ceres's dual numbers from the stress.
// With -DLANES=2 or 4 the hand-written code takes that many points a vector, and the vector logarithm of glibc.
// Reads F, mu and lambda for each point. Prints the least time a point in nanoseconds, then the results.
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#ifndef LANES
#define LANES 1
typedef double Real;
#define logarithm log
#else
typedef double Real __attribute__((vector_size(LANES * sizeof(double))));
// The names that the x86-64 vector function ABI gives to log for SSE and for AVX2.
#if LANES == 2
#define logarithm _ZGVbN2v_log
#else
#define logarithm _ZGVdN4v_log
#endif
Real logarithm(Real);
#endif

enum { INPUTS = 11, OUTPUTS = 90 };

#ifndef CERES

// P = mu F - c G and dP_iJ/dF_kL = mu d_ik d_JL + lambda G_iJ G_kL + c G_iL G_kJ, with G = F^-T and c = mu - lambda ln J.
static void point(const Real *__restrict F, Real *__restrict P, Real *__restrict A) {
  const Real mu = F[9], lambda = F[10];
  Real G[9] = {F[4] * F[8] - F[5] * F[7], F[5] * F[6] - F[3] * F[8], F[3] * F[7] - F[4] * F[6],
               F[2] * F[7] - F[1] * F[8], F[0] * F[8] - F[2] * F[6], F[1] * F[6] - F[0] * F[7],
               F[1] * F[5] - F[2] * F[4], F[2] * F[3] - F[0] * F[5], F[0] * F[4] - F[1] * F[3]};
  const Real J = F[0] * G[0] + F[1] * G[1] + F[2] * G[2], inverse = 1 / J, c = mu - lambda * logarithm(J);
  Real lambdaG[9], cG[9];
#pragma GCC unroll 9
  for (int a = 0; a < 9; a++) {
    G[a] *= inverse;
    lambdaG[a] = lambda * G[a];
    cG[a] = c * G[a];
    P[a] = mu * F[a] - cG[a];
  }
#pragma GCC unroll 9
  for (int a = 0; a < 9; a++) {
#pragma GCC unroll 9
    for (int b = a; b < 9; b++) {
      const Real entry = lambdaG[a] * G[b] + cG[a / 3 * 3 + b % 3] * G[b / 3 * 3 + a % 3];
      A[9 * a + b] = A[9 * b + a] = a == b ? entry + mu : entry;
    }
  }
}

#else

#include <ceres/jet.h>

static void point(const double *__restrict in, double *__restrict P, double *__restrict A) {
  using Jet = ceres::Jet<double, 9>;
  const double mu = in[9], lambda = in[10];
  Jet F[9];
  for (int a = 0; a < 9; a++) F[a] = Jet(in[a], a);
  const Jet cofactor[9] = {F[4] * F[8] - F[5] * F[7], F[5] * F[6] - F[3] * F[8], F[3] * F[7] - F[4] * F[6],
                           F[2] * F[7] - F[1] * F[8], F[0] * F[8] - F[2] * F[6], F[1] * F[6] - F[0] * F[7],
                           F[1] * F[5] - F[2] * F[4], F[2] * F[3] - F[0] * F[5], F[0] * F[4] - F[1] * F[3]};
  const Jet J = F[0] * cofactor[0] + F[1] * cofactor[1] + F[2] * cofactor[2], c = (mu - lambda * log(J)) / J;
  for (int a = 0; a < 9; a++) {
    const Jet stress = mu * F[a] - c * cofactor[a];
    P[a] = stress.a;
    for (int b = 0; b < 9; b++) A[9 * a + b] = stress.v[b];
  }
}

#endif

static double now(void) {
  struct timespec t;
  clock_gettime(CLOCK_MONOTONIC, &t);
  return 1e9 * t.tv_sec + t.tv_nsec;
}

// Where number `k` of a list with `size` numbers a point lies, when neighbouring points share vectors.
static int interleaved(int k, int size) {
  const int point = k / size;
  return (point / LANES * size + k % size) * LANES + point % LANES;
}

int main(int count, char **args) {
  if (count != 4) return 2;
  const int points = atoi(args[1]), sweeps = atoi(args[2]), runs = atoi(args[3]);
  if (points % 8) return 2;
  Real *in = (Real *) aligned_alloc(64, INPUTS * points * sizeof(double));
  Real *out = (Real *) aligned_alloc(64, OUTPUTS * points * sizeof(double));
  for (int k = 0; k < INPUTS * points; k++)
    if (scanf("%lf", (double *) in + interleaved(k, INPUTS)) != 1) return 2;
  double least = INFINITY;
  for (int run = 0; run < runs; run++) {
    const double start = now();
    for (int sweep = 0; sweep < sweeps; sweep++) {
      for (int k = 0; k < points / LANES; k++) point(in + INPUTS * k, out + OUTPUTS * k, out + OUTPUTS * k + 9);
      __asm__ volatile("" : : "r"(in), "r"(out) : "memory");
    }
    least = fmin(least, now() - start);
  }
  printf("%g\n", least / sweeps / points);
  for (int k = 0; k < OUTPUTS * points; k++) printf("%.17g\n", ((double *) out)[interleaved(k, OUTPUTS)]);
}

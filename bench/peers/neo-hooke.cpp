// Stress and tangent of the neo-Hookean solid: by hand, or with -DCERES by Ceres's dual numbers from the stress.
// Reads F, mu and lambda for each point. Prints the least time a point in nanoseconds, then the results.
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#ifndef CERES

// P = mu F - c G and dP_iJ/dF_kL = mu d_ik d_JL + lambda G_iJ G_kL + c G_iL G_kJ, with G = F^-T and c = mu - lambda ln J.
static void point(const double *__restrict F, double *__restrict P, double *__restrict A) {
  const double mu = F[9], lambda = F[10];
  double G[9] = {F[4] * F[8] - F[5] * F[7], F[5] * F[6] - F[3] * F[8], F[3] * F[7] - F[4] * F[6],
                 F[2] * F[7] - F[1] * F[8], F[0] * F[8] - F[2] * F[6], F[1] * F[6] - F[0] * F[7],
                 F[1] * F[5] - F[2] * F[4], F[2] * F[3] - F[0] * F[5], F[0] * F[4] - F[1] * F[3]};
  const double J = F[0] * G[0] + F[1] * G[1] + F[2] * G[2], inverse = 1 / J, c = mu - lambda * log(J);
  double lambdaG[9], cG[9];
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
      const double entry = lambdaG[a] * G[b] + cG[a / 3 * 3 + b % 3] * G[b / 3 * 3 + a % 3];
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

int main(int count, char **args) {
  if (count != 4) return 2;
  const int points = atoi(args[1]), sweeps = atoi(args[2]), runs = atoi(args[3]);
  double *in = (double *) malloc(11 * points * sizeof(double)), *out = (double *) malloc(90 * points * sizeof(double));
  for (int k = 0; k < 11 * points; k++)
    if (scanf("%lf", in + k) != 1) return 2;
  double least = INFINITY;
  for (int run = 0; run < runs; run++) {
    const double start = now();
    for (int sweep = 0; sweep < sweeps; sweep++) {
      for (int k = 0; k < points; k++) point(in + 11 * k, out + 90 * k, out + 90 * k + 9);
      __asm__ volatile("" : : "r"(in), "r"(out) : "memory");
    }
    least = fmin(least, now() - start);
  }
  printf("%g\n", least / sweeps / points);
  for (int k = 0; k < 90 * points; k++) printf("%.17g\n", out[k]);
}

// The mixture and ODE objectives of objectives.ts under ADOL-C. The tape is recorded once and kept in memory, and only
// its replay is timed. The input is the objective's name, its sizes, and then all its numbers; the output is JSON.
#include <adolc/adolc.h>

#include <algorithm>
#include <cstdio>
#include <ctime>
#include <iostream>
#include <string>
#include <vector>

using Numbers = std::vector<double>;
using Active = std::vector<adouble>;

static Numbers read(int count) {
  Numbers values(count);
  for (double& value : values) std::cin >> value;
  return values;
}

static adouble logSumExp(const adouble* values, int count) {
  adouble most = values[0];
  for (int i = 1; i < count; i++) most = fmax(most, values[i]);
  adouble sum = 0;
  for (int i = 0; i < count; i++) sum += exp(values[i] - most);
  return most + log(sum);
}

static adouble mixture(const Active& p, int d, int components, const Numbers& points) {
  const int size = d * (d + 1) / 2;
  const int count = points.size() / d;
  const adouble* means = &p[components];
  const adouble* factors = means + components * d;
  Active diagonals(components * d), constants(components), centred(d), terms(components);
  for (int k = 0; k < components; k++) {
    constants[k] = p[k];
    for (int i = 0; i < d; i++) {
      diagonals[k * d + i] = exp(factors[k * size + i]);
      constants[k] += factors[k * size + i];
    }
  }
  adouble total = 0, square, y;
  for (int n = 0; n < count; n++) {
    for (int k = 0; k < components; k++) {
      for (int i = 0; i < d; i++) centred[i] = points[n * d + i] - means[k * d + i];
      const adouble* entry = factors + k * size + d;
      square = 0;
      for (int i = 0; i < d; i++) {
        y = diagonals[k * d + i] * centred[i];
        for (int j = 0; j < i; j++) y += entry[j] * centred[j];
        entry += i;
        square += y * y;
      }
      terms[k] = constants[k] - 0.5 * square;
    }
    total += logSumExp(terms.data(), components);
  }
  return total - count * logSumExp(p.data(), components);
}

static void slope(const Active& k, const Active& y, Active& out) {
  const int n = y.size();
  for (int i = 0; i < n; i++) out[i] = k[i] * (y[(i + n - 1) % n] - y[i]) - y[i] * y[i] * y[i];
}

static void advance(const Active& y, double h, const Active& rate, Active& out) {
  for (size_t i = 0; i < y.size(); i++) out[i] = y[i] + h * rate[i];
}

static adouble ode(const Active& k, int steps, const Numbers& start) {
  const int n = k.size();
  const double h = 1.0 / steps;
  Active y(start.begin(), start.end()), stage(n), k1(n), k2(n), k3(n), k4(n);
  for (int step = 0; step < steps; step++) {
    slope(k, y, k1);
    advance(y, h / 2, k1, stage);
    slope(k, stage, k2);
    advance(y, h / 2, k2, stage);
    slope(k, stage, k3);
    advance(y, h, k3, stage);
    slope(k, stage, k4);
    for (int i = 0; i < n; i++) y[i] += h / 6 * (k1[i] + 2 * k2[i] + 2 * k3[i] + k4[i]);
  }
  adouble sum = 0;
  for (int i = 0; i < n; i++) sum += y[i] * y[i];
  return sum;
}

static double processorSeconds() { return double(std::clock()) / CLOCKS_PER_SEC; }

int main() {
  std::string name;
  int n, second, variables, constants;
  std::cin >> name >> n >> second >> variables >> constants;
  const Numbers x = read(variables);
  const Numbers data = read(constants);

  // Buffers large enough for the whole tape, which would otherwise go to files.
  const unsigned room = 1 << 26;
  trace_on(1, 0, room, 2 * room, room, room);
  {
    Active p(variables);
    for (int i = 0; i < variables; i++) p[i] <<= x[i];
    adouble result = name == "mixture" ? mixture(p, n, second, data) : ode(p, second, data);
    double value;
    result >>= value;
  }
  trace_off();

  Numbers g(variables);
  double least = 1e300;
  int calls = 1;
  const double end = processorSeconds() + 0.3;
  for (int round = 0; round < 4 || processorSeconds() < end; round++) {
    const double start = processorSeconds();
    for (int k = 0; k < calls; k++)
      if (gradient(1, variables, x.data(), g.data()) < 0) return 1;
    const double seconds = processorSeconds() - start;
    if (seconds < 0.002) calls *= 2;
    else least = std::min(least, seconds / calls);
  }
  std::printf("{\"seconds\": %g, \"gradient\": [", least);
  for (int i = 0; i < variables; i++) std::printf("%s%.17g", i ? ", " : "", g[i]);
  std::printf("]}\n");
}

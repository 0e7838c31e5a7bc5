// The textbook way, on FFTW, as the speed to beat:  i psi' = (-psi''/4 + K x^2 + S V cos^2(kx) + U |psi|^2) psi.
//   baseline K0 U V k LENGTH T RISE POINTS STEPS             one run of Strang steps under the constant trap
//   baseline K0 U V k LENGTH T RISE POINTS STEPS GAIN GOAL   first-order Krotov on K, with stored paths, down to that phase spread
// Prints the seconds (without planning and ground state), the phase spread and the iterations.
#include <complex.h>
#include <fftw3.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <time.h>

enum { MAX_ITERATIONS = 200, HUGE_PAGE = 1 << 21 };
typedef struct { double re, im; } pair;

static int points, steps;
static double interaction, cell, dt, *square, *wells, *kinetic, *trap, *lattice, *turn, *turn_cos, *turn_sin;
static pair *wave, *modes, *whole_drift, *half_drift;
static fftw_plan analyse, synthesise;

// Huge pages spare the stored paths most of their page faults.
static void *room(size_t bytes) {
  void *memory;
  if (posix_memalign(&memory, bytes > HUGE_PAGE ? HUGE_PAGE : 64, bytes)) { fputs("baseline: out of memory\n", stderr); exit(1); }
  if (bytes > HUGE_PAGE) madvise(memory, bytes, MADV_HUGEPAGE);
  return memory;
}

static void drift(const pair *restrict factors, double sense) {
  fftw_execute(analyse);
  pair *restrict m = modes;
  for (int i = 0; i < points; i++) {
    pair z = m[i], f = { factors[i].re, sense * factors[i].im };
    m[i] = (pair){ z.re * f.re - z.im * f.im, z.re * f.im + z.im * f.re };
  }
  fftw_execute(synthesise);
}

// Cosines and sines are taken in loops of their own: joined into sincos, the compiler would not vectorise them.
static void kick(const pair *atoms, int step, double sense) {
  double k = sense * dt * trap[step], s = sense * dt * lattice[step], u = sense * dt * interaction;
  for (int i = 0; i < points; i++) turn[i] = k * square[i] + s * wells[i] + u * (atoms[i].re * atoms[i].re + atoms[i].im * atoms[i].im);
  for (int i = 0; i < points; i++) turn_cos[i] = cos(turn[i]);
  for (int i = 0; i < points; i++) turn_sin[i] = sin(turn[i]);
  pair *restrict w = wave;
  for (int i = 0; i < points; i++) w[i] = (pair){ w[i].re * turn_cos[i] + w[i].im * turn_sin[i], w[i].im * turn_cos[i] - w[i].re * turn_sin[i] };
}

static pair *relax(double trap0) {
  pair *damping = room(points * sizeof(pair)), *ground = room(points * sizeof(pair));
  double radius = cbrt(0.75 * interaction / trap0), mu = trap0 * radius * radius;
  for (int i = 0; i < points; i++) wave[i] = (pair){ sqrt(fmax(mu - trap0 * square[i], 0) / interaction), 0 };
  for (double tau = 0.05 / mu; tau > 1e-3 / mu; tau /= 5) {
    for (int i = 0; i < points; i++) damping[i] = (pair){ exp(-tau * kinetic[i]) / points, 0 };
    for (int round = 0; round < 5000; round++) {
      double norm = 0;
      for (int i = 0; i < points; i++) wave[i].re *= exp(-tau * (trap0 * square[i] + interaction * wave[i].re * wave[i].re - mu));
      drift(damping, 1);
      for (int i = 0; i < points; i++) norm += wave[i].re * wave[i].re * cell;
      for (int i = 0; i < points; i++) wave[i] = (pair){ wave[i].re / sqrt(norm), 0 };
    }
  }
  return memcpy(ground, wave, points * sizeof(pair));
}

static void sweep(const pair *ground, pair *states, const pair *costates, double gain) {
  memcpy(wave, ground, points * sizeof(pair));
  for (int step = 0; step < steps; step++) {
    drift(step ? whole_drift : half_drift, 1);
    if (costates) {
      const pair *chi = costates + (size_t)step * points;
      double drive = 0;
      for (int i = 0; i < points; i++) drive += square[i] * (chi[i].re * wave[i].im - chi[i].im * wave[i].re);
      trap[step] += gain * pow(sin(M_PI * (step + 0.5) / steps), 2) * 2 * drive * cell;
    }
    if (states) memcpy(states + (size_t)step * points, wave, points * sizeof(pair));
    kick(wave, step, 1);
  }
  drift(half_drift, 1);
}

// Returns the phase spread of the wave, and leaves its costate in its place.
static double spread_to_costate(void) {
  double complex *psi = (double complex *)wave, mean = 0;
  for (int i = 0; i < points; i++) mean += cabs(psi[i]) * psi[i] * cell;
  for (int i = 0; i < points; i++) psi[i] = 1.5 * mean * cabs(psi[i]) + conj(mean) * psi[i] * psi[i] / (2 * cabs(psi[i]) + 1e-300);
  return 1 - creal(mean * conj(mean));
}

static void retrace(const pair *states, pair *costates) {
  for (int step = steps - 1; step >= 0; step--) {
    const pair *restrict psi = states + (size_t)step * points;
    pair *restrict kept = costates + (size_t)step * points;
    drift(step == steps - 1 ? half_drift : whole_drift, -1);
    kick(psi, step, -1);
    pair *restrict chi = wave;
    for (int i = 0; i < points; i++) {
      double along = 2 * interaction * dt * (chi[i].re * psi[i].im - chi[i].im * psi[i].re);
      kept[i] = chi[i] = (pair){ chi[i].re + along * psi[i].re, chi[i].im + along * psi[i].im };
    }
  }
}

static double now(void) {
  struct timespec time;
  clock_gettime(CLOCK_MONOTONIC, &time);
  return time.tv_sec + 1e-9 * time.tv_nsec;
}

int main(int count, char **words) {
  if (count != 10 && count != 12) { fputs("baseline K0 U V k LENGTH T RISE POINTS STEPS [GAIN GOAL]\n", stderr); return 2; }
  double trap0 = atof(words[1]), depth = atof(words[3]), k = atof(words[4]), length = atof(words[5]), rise = atof(words[7]);
  interaction = atof(words[2]), points = atoi(words[8]), steps = atoi(words[9]), dt = atof(words[6]) / steps, cell = length / points;

  size_t reals = points * sizeof(double), pairs = points * sizeof(pair);
  square = room(reals), wells = room(reals), kinetic = room(reals), turn = room(reals), turn_cos = room(reals), turn_sin = room(reals);
  wave = room(pairs), modes = room(pairs), whole_drift = room(pairs), half_drift = room(pairs);
  trap = room(steps * sizeof(double)), lattice = room(steps * sizeof(double));
  analyse = fftw_plan_dft_1d(points, (fftw_complex *)wave, (fftw_complex *)modes, FFTW_FORWARD, FFTW_PATIENT | FFTW_DESTROY_INPUT);
  synthesise = fftw_plan_dft_1d(points, (fftw_complex *)modes, (fftw_complex *)wave, FFTW_BACKWARD, FFTW_PATIENT | FFTW_DESTROY_INPUT);
  for (int i = 0; i < points; i++) {
    double x = i * cell - length / 2, p = 2 * M_PI * ((i + points / 2) % points - points / 2) / length;
    square[i] = x * x, wells[i] = depth * pow(cos(k * x), 2), kinetic[i] = p * p / 4;
    whole_drift[i] = (pair){ cos(kinetic[i] * dt) / points, -sin(kinetic[i] * dt) / points };
    half_drift[i] = (pair){ cos(kinetic[i] * dt / 2) / points, -sin(kinetic[i] * dt / 2) / points };
  }
  for (int step = 0; step < steps; step++) trap[step] = trap0, lattice[step] = pow(sin(M_PI / 2 * fmin((step + 0.5) * dt / rise, 1)), 2);

  const pair *ground = relax(trap0);
  double started = now();
  pair *states = count == 12 ? room(steps * pairs) : NULL, *costates = count == 12 ? room(steps * pairs) : NULL;
  sweep(ground, states, NULL, 0);
  double spread = spread_to_costate();
  int iterations = 0;
  for (; states && spread > atof(words[11]) && iterations < MAX_ITERATIONS; iterations++) {
    retrace(states, costates);
    sweep(ground, states, costates, atof(words[10]));
    spread = spread_to_costate();
  }
  printf("%.6g %.8g %d\n", now() - started, spread, iterations);
  return 0;
}

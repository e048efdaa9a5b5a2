/* Runs an exported vg-sym model:
 *
 *     gcc -O1 main.c model.c -lm -o model && ./model < input.txt > output.txt
 *
 * Input: the parameters, the initial state, and then the drive of each time step.
 * Output: one row for each time step. names.json names every entry.
 */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef long long int count;

int tick(const double **arg, double **res, count *iw, double *w, int mem);
int tick_work(count *sz_arg, count *sz_res, count *sz_iw, count *sz_w);
int tick_checkout(void);
void tick_incref(void);
const count *tick_sparsity_in(count i);
const count *tick_sparsity_out(count i);

static void *reserve(count n, size_t size) {
    void *memory = calloc((size_t)n + 1, size);
    if (!memory) {
        fprintf(stderr, "out of memory\n");
        exit(1);
    }
    return memory;
}

/* Returns 0 at the end of the input, and exits if that comes within a vector. */
static int read_vector(double *values, count n) {
    for (count i = 0; i < n; i++) {
        int status = scanf("%lf", values + i);
        if (status == EOF && i == 0) return 0;
        if (status != 1) {
            fprintf(stderr, "expected %lld numbers, but found %lld\n", n, i);
            exit(2);
        }
    }
    return 1;
}

/* The stepper gives NaN for a step that it cannot make. */
static int all_finite(const double *values, count n) {
    for (count i = 0; i < n; i++)
        if (!isfinite(values[i])) return 0;
    return 1;
}

int main(void) {
    count n_state = tick_sparsity_in(0)[0], n_drive = tick_sparsity_in(1)[0];
    count n_parameters = tick_sparsity_in(2)[0], n_row = tick_sparsity_out(1)[0];
    count n_arg, n_res, n_iw, n_w;
    tick_incref();
    tick_work(&n_arg, &n_res, &n_iw, &n_w);
    int memory = tick_checkout();

    double *state = reserve(n_state, sizeof(double)), *next = reserve(n_state, sizeof(double));
    double *drive = reserve(n_drive, sizeof(double)), *row = reserve(n_row, sizeof(double));
    double *parameters = reserve(n_parameters, sizeof(double)), *w = reserve(n_w, sizeof(double));
    const double **arg = reserve(n_arg, sizeof(double *));
    double **res = reserve(n_res, sizeof(double *));
    count *iw = reserve(n_iw, sizeof(count));

    if (!read_vector(parameters, n_parameters) || !read_vector(state, n_state)) {
        fprintf(stderr, "expected the parameters and the initial state\n");
        return 2;
    }
    for (count step = 0; read_vector(drive, n_drive); step++) {
        arg[0] = state, arg[1] = drive, arg[2] = parameters;
        res[0] = next, res[1] = row;
        if (tick(arg, res, iw, w, memory) || !all_finite(next, n_state) || !all_finite(row, n_row)) {
            fprintf(stderr, "step %lld failed\n", step);
            return 1;
        }
        memcpy(state, next, (size_t)n_state * sizeof(double));
        for (count i = 0; i < n_row; i++) printf("%.17g%c", row[i], i + 1 < n_row ? ' ' : '\n');
    }
    return 0;
}

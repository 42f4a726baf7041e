//go:build openblas

// Package openblas is the yardstick for package kernel: the same operations,
// done by OpenBLAS. It needs cgo and libopenblas-dev, and is built only under
// the openblas tag. From the module's root:
//
//	OPENBLAS_CORETYPE=SkylakeX OPENBLAS_NUM_THREADS=1 \
//	    go test -tags openblas -bench . -benchtime 100x ./planner/internal/kernel/openblas
//
// Name the best core that the processor can run: an OpenBLAS that does not know
// it falls back to slow kernels.
//
// Every function repeats its operation inside C, so that OpenBLAS is not
// charged for the crossing from Go.
package openblas

/*
#cgo LDFLAGS: -lopenblas
#include <cblas.h>
#include <string.h>

void dpotrf_(const char *uplo, const int *n, double *a, const int *lda, int *info);

typedef struct { int rows, cols, stride; } shape;

static void gemm(int times, int transposed, double *c, shape cs, double *a, shape as, double *b, shape bs) {
	while (times--)
		cblas_dgemm(CblasRowMajor, transposed ? CblasTrans : CblasNoTrans, CblasNoTrans,
			cs.rows, cs.cols, bs.rows, 1, a, as.stride, b, bs.stride, 1, c, cs.stride);
}

static void gemv(int times, int transposed, double *y, int ystep, double *a, shape as, double *x, int xstep) {
	while (times--)
		cblas_dgemv(CblasRowMajor, transposed ? CblasTrans : CblasNoTrans,
			as.rows, as.cols, 1, a, as.stride, x, xstep, 1, y, ystep);
}

static void syrk(int times, double *c, shape cs, double *a, shape as) {
	while (times--)
		cblas_dsyrk(CblasRowMajor, CblasUpper, CblasTrans, cs.rows, as.rows, 1, a, as.stride, 1, c, cs.stride);
}

static void eliminate(int times, double *h, const double *original, shape s, int n) {
	int info, rest = s.rows - n;
	while (times--) {
		memcpy(h, original, sizeof *h * s.rows * s.stride);
		dpotrf_("L", &n, h, &s.stride, &info); // column-major lower is row-major upper
		cblas_dtrsm(CblasRowMajor, CblasLeft, CblasUpper, CblasTrans, CblasNonUnit,
			n, rest, 1, h, s.stride, h + n, s.stride);
		cblas_dsyrk(CblasRowMajor, CblasUpper, CblasTrans,
			rest, n, -1, h + n, s.stride, 1, h + n*s.stride + n, s.stride);
	}
}
*/
import "C"

import "pcdbcbs/planner/internal/kernel"

const plain, transposed = 0, 1

func data(x []float64) *C.double { return (*C.double)(&x[0]) }

func shape(m kernel.Matrix) C.shape {
	return C.shape{rows: C.int(m.Rows), cols: C.int(m.Cols), stride: C.int(m.Stride)}
}

// core names the processor whose kernels OpenBLAS runs.
func core() string { return C.GoString(C.openblas_get_corename()) }

func threads() int { return int(C.openblas_get_num_threads()) }

// mulAdd is dgemm, or for a single column the quicker dgemv.
func mulAdd(times int, c, a, b kernel.Matrix) {
	if c.Cols == 1 {
		C.gemv(C.int(times), plain, data(c.Data), C.int(c.Stride), data(a.Data), shape(a), data(b.Data), C.int(b.Stride))
		return
	}
	C.gemm(C.int(times), plain, data(c.Data), shape(c), data(a.Data), shape(a), data(b.Data), shape(b))
}

// mulTAdd is dgemm.
func mulTAdd(times int, c, a, b kernel.Matrix) {
	C.gemm(C.int(times), transposed, data(c.Data), shape(c), data(a.Data), shape(a), data(b.Data), shape(b))
}

// gramAddUpper is dsyrk: C += Aᵀ A on and above the diagonal.
func gramAddUpper(times int, c, a kernel.Matrix) {
	C.syrk(C.int(times), data(c.Data), shape(c), data(a.Data), shape(a))
}

// mulVecAdd is dgemv.
func mulVecAdd(times int, y []float64, a kernel.Matrix, x []float64) {
	C.gemv(C.int(times), plain, data(y), 1, data(a.Data), shape(a), data(x), 1)
}

// mulTVecAdd is dgemv.
func mulTVecAdd(times int, y []float64, a kernel.Matrix, x []float64) {
	C.gemv(C.int(times), transposed, data(y), 1, data(a.Data), shape(a), data(x), 1)
}

// eliminate is dpotrf, dtrsm and dsyrk, each time on a fresh copy of original.
func eliminate(times int, h, original kernel.Matrix, n int) {
	C.eliminate(C.int(times), data(h.Data), data(original.Data), shape(h), C.int(n))
}

//! Export in the Matrix Market format, which most sparse solvers read.

use std::io::{self, BufWriter, Write};

use nalgebra_sparse::CscMatrix;

/// Writes every stored entry of `matrix`, explicit zeros too, as a general Matrix Market matrix.
///
/// The values read back to the same bits. `writer` needs no buffer of its own.
///
/// ```
/// use mushnet::{nalgebra_sparse::CscMatrix, solver::write_matrix_market};
///
/// let mut text = Vec::new();
/// write_matrix_market(&mut text, &CscMatrix::identity(2))?;
/// assert!(text.ends_with(b"2 2 2\n1 1 1e0\n2 2 1e0\n"));
/// # Ok::<(), std::io::Error>(())
/// ```
///
/// # Errors
///
/// Those of `writer`.
pub fn write_matrix_market(writer: impl Write, matrix: &CscMatrix<f64>) -> io::Result<()> {
    let mut out = BufWriter::new(writer);
    writeln!(out, "%%MatrixMarket matrix coordinate real general")?;
    let (rows, columns) = (matrix.nrows(), matrix.ncols());
    writeln!(out, "{rows} {columns} {}", matrix.nnz())?;
    for (row, column, value) in matrix.triplet_iter() {
        writeln!(out, "{} {} {value:e}", row + 1, column + 1)?;
    }
    out.flush()
}

/// Writes `vector` as a dense Matrix Market matrix of one column.
///
/// # Errors
///
/// Those of `writer`.
pub fn write_matrix_market_vector(writer: impl Write, vector: &[f64]) -> io::Result<()> {
    let mut out = BufWriter::new(writer);
    writeln!(out, "%%MatrixMarket matrix array real general")?;
    writeln!(out, "{} 1", vector.len())?;
    for value in vector {
        writeln!(out, "{value:e}")?;
    }
    out.flush()
}

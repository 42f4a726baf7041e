package geom

// Mat is a 3 x 3 matrix, by rows.
type Mat struct{ X, Y, Z Vec }

// Diagonal returns the matrix with d on its diagonal.
func Diagonal(d Vec) Mat { return Mat{Vec{X: d.X}, Vec{Y: d.Y}, Vec{Z: d.Z}} }

// Identity returns k times the unit matrix.
func Identity(k float64) Mat { return Diagonal(Vec{k, k, k}) }

// Outer returns a bᵀ.
func Outer(a, b Vec) Mat { return Mat{b.Scale(a.X), b.Scale(a.Y), b.Scale(a.Z)} }

// Skew returns the matrix that maps b to a × b.
func Skew(a Vec) Mat { return Mat{Vec{0, -a.Z, a.Y}, Vec{a.Z, 0, -a.X}, Vec{-a.Y, a.X, 0}} }

// Add returns m + n.
func (m Mat) Add(n Mat) Mat { return Mat{m.X.Add(n.X), m.Y.Add(n.Y), m.Z.Add(n.Z)} }

// Scale returns k m.
func (m Mat) Scale(k float64) Mat { return Mat{m.X.Scale(k), m.Y.Scale(k), m.Z.Scale(k)} }

// Apply returns m v.
func (m Mat) Apply(v Vec) Vec { return Vec{m.X.Dot(v), m.Y.Dot(v), m.Z.Dot(v)} }

// ApplyT returns mᵀ v.
func (m Mat) ApplyT(v Vec) Vec { return m.X.Scale(v.X).Plus(v.Y, m.Y).Plus(v.Z, m.Z) }

// Mul returns m n.
func (m Mat) Mul(n Mat) Mat { return Mat{n.ApplyT(m.X), n.ApplyT(m.Y), n.ApplyT(m.Z)} }

// InverseT returns the transpose of the inverse, which for a symmetric matrix is the inverse.
func (m Mat) InverseT() Mat {
	cofactors := Mat{m.Y.Cross(m.Z), m.Z.Cross(m.X), m.X.Cross(m.Y)}
	return cofactors.Scale(1 / m.X.Dot(cofactors.X))
}

//! Matrices in single precision, which are symmetric only to their own rounding.

use ndarray::{Array2, array};
use num_complex::Complex32;
use perm_core::{Entry, Error, Matrix, Options, Plan, hafnian};

fn real_hafnian<T: Entry + Clone>(array: &Array2<T>) -> Result<f64, Error> {
    let answer = hafnian(&Matrix::from_array(array)?.transposed(), &Options::new())?;
    Ok(answer.value().to_complex().re.to_f64_lossy())
}

#[test]
fn the_type_of_the_entries_decides_how_far_mirror_images_may_differ() {
    let near = array![[0.0, 0.3], [0.3_f32.next_up().next_up(), 0.0]];
    let mean = f64::from(0.3_f32.next_up());
    assert_eq!(real_hafnian(&near).unwrap(), mean);
    assert_eq!(real_hafnian(&near.mapv(Complex32::from)).unwrap(), mean);
    let matrix = Matrix::from_array(&near).unwrap();
    let planned = Plan::hafnian(&matrix, &Options::new()).and_then(|plan| plan.run(&matrix));
    assert_eq!(planned.unwrap().value().to_complex().re, mean.into());
    let doubles = near.mapv(f64::from);
    assert_eq!(Matrix::from_array(&near), Matrix::from_array(&doubles));
    for refused in [
        real_hafnian(&doubles),
        real_hafnian(&array![[0.0, 0.3_f32], [0.3001, 0.0]]),
    ] {
        assert!(refused.unwrap_err().to_string().contains("not symmetric"));
    }
}

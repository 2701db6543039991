//! Arithmetic on slices, compiled for each instruction set and chosen at run time.
//!
//! Sums run in a fixed number of lanes and nothing is fused, so every instruction set gives the same bits.

const LANES: usize = 16;

/// Runs a block with the widest vector instructions of this processor. Only inlined calls profit.
macro_rules! vectorized {
    ($body:expr) => {
        $crate::network::simd::dispatch(
            #[inline(always)]
            || $body,
        )
    };
}
pub(crate) use vectorized;

/// Repeats a block for each of a kernel's `$rows` (at most six) and each of a row's four vectors.
/// Written out, since the totals stay in registers only if every index is a constant.
#[cfg(target_arch = "x86_64")]
macro_rules! unrolled {
    ($row:ident < $rows:expr, $part:ident, $body:block) => {
        unrolled!(@each $row [0 1 2 3 4 5] { if $rows > $row { unrolled!(@each $part [0 1 2 3] $body) } })
    };
    (@each $name:ident [$($value:literal)*] $body:block) => {{
        $({
            let $name: usize = $value;
            $body
        })*
    }};
}
#[cfg(target_arch = "x86_64")]
pub(crate) use unrolled;

#[inline(always)]
pub(crate) fn dispatch<R>(work: impl FnOnce() -> R) -> R {
    #[cfg(target_arch = "x86_64")]
    {
        #[target_feature(enable = "avx512f,avx512bw")]
        fn avx512<R>(work: impl FnOnce() -> R) -> R {
            work()
        }
        #[target_feature(enable = "avx2")]
        fn avx2<R>(work: impl FnOnce() -> R) -> R {
            work()
        }
        if is_x86_feature_detected!("avx512bw") {
            // SAFETY: the processor has these instructions; AVX-512BW implies AVX-512F.
            return unsafe { avx512(work) };
        }
        if is_x86_feature_detected!("avx2") {
            // SAFETY: the processor has these instructions.
            return unsafe { avx2(work) };
        }
    }
    work()
}

/// Folds the pairs of `a` and `b` lane by lane with `step`, then the lanes with `join`.
#[inline(always)]
fn reduce(
    (a, b): (&[f32], &[f32]),
    start: f32,
    step: impl Fn(f32, f32, f32) -> f32,
    join: impl Fn(f32, f32) -> f32,
) -> f32 {
    let ((a_chunks, a_rest), (b_chunks, b_rest)) = (a.as_chunks::<LANES>(), b.as_chunks::<LANES>());
    let mut lanes = [start; LANES];
    for (a, b) in a_chunks.iter().zip(b_chunks) {
        for lane in 0..LANES {
            lanes[lane] = step(lanes[lane], a[lane], b[lane]);
        }
    }
    // Left to itself, the compiler narrows the loop above to suit the additions below.
    let lanes = std::hint::black_box(lanes);
    let half: [f32; 8] = std::array::from_fn(|lane| join(lanes[lane], lanes[lane + 8]));
    let quarter: [f32; 4] = std::array::from_fn(|lane| join(half[lane], half[lane + 4]));
    let whole = join(join(quarter[0], quarter[2]), join(quarter[1], quarter[3]));
    a_rest.iter().zip(b_rest).fold(whole, |total, (&a, &b)| step(total, a, b))
}

#[inline(always)]
fn larger(a: f32, b: f32) -> f32 {
    if a > b { a } else { b }
}

#[inline(always)]
pub(crate) fn dot(a: &[f32], b: &[f32]) -> f32 {
    reduce((a, b), 0.0, |sum, a, b| sum + a * b, |a, b| a + b)
}

#[inline(always)]
pub(crate) fn largest(values: &[f32]) -> f32 {
    reduce((values, values), f32::MIN, |most, value, _| larger(most, value), larger)
}

#[inline(always)]
pub(crate) fn largest_magnitude(values: &[f32]) -> f32 {
    reduce((values, values), 0.0, |most, value, _| larger(most, value.abs()), larger)
}

#[inline(always)]
pub(crate) fn add_scaled(target: &mut [f32], factor: f32, source: &[f32]) {
    for (target, source) in target.iter_mut().zip(source) {
        *target += factor * source;
    }
}

#[inline(always)]
pub(crate) fn scale(values: &mut [f32], factor: f32) {
    for value in values {
        *value *= factor;
    }
}

#[inline(always)]
pub(crate) fn multiply(target: &mut [f32], source: &[f32]) {
    for (target, source) in target.iter_mut().zip(source) {
        *target *= source;
    }
}

/// Scales `values` to a mean square of one, and returns the factor.
#[inline(always)]
pub(crate) fn normalize(values: &mut [f32]) -> f32 {
    let factor = (dot(values, values) / values.len() as f32 + 1e-6).sqrt().recip();
    scale(values, factor);
    factor
}

/// Adding this leaves a small number's nearest integer in the low bits of the sum.
pub(crate) const ROUNDER: f32 = 12_582_912.0;

/// The exponential to six digits. It saturates early, which keeps slow denormal numbers out.
#[inline(always)]
pub(crate) fn exp(x: f32) -> f32 {
    let x = -larger(-larger(x, -30.0), -30.0) * std::f32::consts::LOG2_E;
    let shifted = x + ROUNDER;
    let rest = x - (shifted - ROUNDER);
    let tail = 0.055_504_11 + rest * (0.009_666_37 + rest * 0.001_338_13);
    let power = 1.0 + rest * (std::f32::consts::LN_2 + rest * (0.240_223_5 + rest * tail));
    f32::from_bits(power.to_bits().wrapping_add(shifted.to_bits() << 23))
}

#[inline(always)]
pub(crate) fn sigmoid(x: f32) -> f32 {
    1.0 / (1.0 + exp(-x))
}

#[inline(always)]
pub(crate) fn tanh(x: f32) -> f32 {
    2.0 * sigmoid(2.0 * x) - 1.0
}

#[inline(always)]
pub(crate) fn softmax(values: &mut [f32]) {
    let most = largest(values);
    for value in values.iter_mut() {
        *value = exp(*value - most);
    }
    let sum = reduce((values, values), 0.0, |sum, value, _| sum + value, |a, b| a + b);
    scale(values, sum.recip());
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_exponential_is_close_and_saturates() {
        for step in -290..290 {
            let x = step as f32 / 10.0;
            assert!((exp(x) / x.exp() - 1.0).abs() < 2e-5, "{x}");
        }
        assert_eq!((sigmoid(1e9), tanh(-1e9)), (1.0, -1.0));
    }

    #[test]
    fn vector_and_scalar_instructions_give_the_same_bits() {
        let mut plain: Vec<f32> = (0..53).map(|at| (at as f32).sin() * 4.0).collect();
        let mut wide = plain.clone();
        softmax(&mut plain);
        vectorized!(softmax(&mut wide));
        assert_eq!(plain, wide);
        assert!((plain.iter().sum::<f32>() - 1.0).abs() < 1e-5);
    }
}

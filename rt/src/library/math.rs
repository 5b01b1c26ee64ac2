//! The functions of reals that no processor has an instruction for.

macro_rules! export {
    ($($symbol:ident = $function:ident($($parameter:ident),+);)*) => {$(
        #[unsafe(no_mangle)]
        extern "C" fn $symbol($($parameter: f64),+) -> f64 {
            libm::$function($($parameter),+)
        }
    )*};
}

export! {
    jueju_remainder = fmod(x, y);
    jueju_cbrt = cbrt(x);
    jueju_hypot = hypot(x, y);
    jueju_exp = exp(x);
    jueju_log = log(x);
    jueju_log10 = log10(x);
    jueju_log2 = log2(x);
    jueju_sin = sin(x);
    jueju_cos = cos(x);
    jueju_tan = tan(x);
    jueju_asin = asin(x);
    jueju_acos = acos(x);
    jueju_atan = atan(x);
    jueju_atan2 = atan2(y, x);
    jueju_sinh = sinh(x);
    jueju_cosh = cosh(x);
    jueju_tanh = tanh(x);
}

/// C gives 1 for ±1 to a power that is not finite, where Kotlin gives NaN.
#[unsafe(no_mangle)]
extern "C" fn jueju_pow(base: f64, exponent: f64) -> f64 {
    if base.abs() == 1.0 && !exponent.is_finite() { f64::NAN } else { libm::pow(base, exponent) }
}

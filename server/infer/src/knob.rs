#[macro_export]
macro_rules! knob {
    ($name:literal, $default:expr) => {{
        static V: std::sync::OnceLock<f64> = std::sync::OnceLock::new();
        *V.get_or_init(|| std::env::var($name).ok().and_then(|it| it.parse().ok()).unwrap_or($default as f64))
    }};
}
#[macro_export]
macro_rules! log {
    ($e:expr, $($t:tt)*) => { if $crate::knob!("LOG", 0) > 0.0 { eprintln!("{:7.3} {}", $e.stats.elapsed().as_secs_f64(), format!($($t)*)); } };
}

/// Declares a solver's tuning: a struct of public fields, each with its default beside its reason.
///
/// ```
/// gsp_graph::tuning! {
///     /// What a tabu search leaves to choice.
///     pub struct Tuning {
///         /// Iterations for which a move is barred: enough to leave a local optimum.
///         tenure: u32 = 7,
///     }
/// }
/// assert_eq!(Tuning::default().tenure, 7);
/// ```
#[macro_export]
macro_rules! tuning {
    (
        $(#[$doc:meta])*
        pub struct $name:ident { $($(#[$why:meta])* $field:ident: $type:ty = $default:expr,)* }
    ) => {
        $(#[$doc])*
        #[derive(Clone, Debug)]
        #[non_exhaustive]
        pub struct $name { $($(#[$why])* pub $field: $type,)* }

        impl Default for $name {
            fn default() -> Self {
                Self { $($field: $default,)* }
            }
        }
    };
}

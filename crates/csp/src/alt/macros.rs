//! ALT with a body for each guard.

/// occam's ALT. Each arm is `pattern = guard => body`, or `pattern = guard, if condition =>
/// body`, and arms are separated by commas.
///
/// The guards are released before the body runs, so it may use their channels, `.await`,
/// `break` or `return`. See [`Guard`](crate::Guard) for the guards, and [`alt()`](crate::alt())
/// for the choice.
///
/// ```
/// use std::collections::VecDeque;
/// use fast4_csp::{Receiver, Sender, alt};
///
/// async fn buffer(mut put: Receiver<i32>, mut request: Receiver<()>, mut get: Sender<i32>) {
///     let mut items = VecDeque::new();
///     loop {
///         alt! {
///             item = put.recv(), if items.len() < 10 => items.push_back(item),
///             () = request.recv(), if !items.is_empty() => {
///                 get.send(items.pop_front().unwrap()).await
///             },
///         }
///     }
/// }
/// ```
#[macro_export]
macro_rules! alt {
    ($($arms:tt)+) => { $crate::__alt!(alt; $($arms)+) };
}

/// occam's PRI ALT: like [`alt!`], but of the ready guards it always chooses the first.
#[macro_export]
macro_rules! pri_alt {
    ($($arms:tt)+) => { $crate::__alt!(pri_alt; $($arms)+) };
}

#[doc(hidden)]
#[macro_export]
macro_rules! __alt {
    (@guards $guard:expr) => { $guard };
    (@guards $guard:expr, $($rest:expr),+) => {
        $crate::Guard::or($guard, $crate::__alt!(@guards $($rest),+))
    };
    (@bodies $chosen:ident; $pattern:pat => $body:expr) => {
        match $chosen { $pattern => $body }
    };
    (@bodies $chosen:ident; $pattern:pat => $body:expr, $($rest:tt)+) => {
        match $chosen {
            $crate::Either::Left($pattern) => $body,
            $crate::Either::Right($chosen) => $crate::__alt!(@bodies $chosen; $($rest)+),
        }
    };
    ($rule:ident; $($pattern:pat = $guard:expr $(, if $condition:expr)? => $body:expr),+ $(,)?) => {{
        let chosen = $crate::$rule($crate::__alt!(@guards $({
            // First, so that it may read what the guard borrows.
            let open = true $(&& $condition)?;
            $crate::Guard::when($guard, open)
        }),+)).await;
        $crate::__alt!(@bodies chosen; $($pattern => $body),+)
    }};
}

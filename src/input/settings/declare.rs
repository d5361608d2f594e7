//! The macros that turn the table of settings into types and functions.

/// Declares one struct of settings, with the default of each field.
macro_rules! settings_struct {
    ($(#[$doc:meta])* $name:ident $(($field:ident: $type:ty = $default:expr))*) => {
        $(#[$doc])*
        #[derive(Clone, Debug, PartialEq)]
        #[non_exhaustive]
        pub struct $name {
            $(pub(crate) $field: $type,)*
        }

        impl Default for $name {
            fn default() -> Self {
                Self { $($field: $default,)* }
            }
        }
    };
}

/// Sorts fields into one list for each struct, one field at a time, and then declares the structs.
macro_rules! sort_into_structs {
    ([$($camera:tt)*] $depth:tt $scene:tt $run:tt $scan:tt $shadow:tt (case.camera) $field:tt $($rest:tt)*) => {
        sort_into_structs!([$($camera)* $field] $depth $scene $run $scan $shadow $($rest)*);
    };
    ($camera:tt [$($depth:tt)*] $scene:tt $run:tt $scan:tt $shadow:tt (case.depth) $field:tt $($rest:tt)*) => {
        sort_into_structs!($camera [$($depth)* $field] $scene $run $scan $shadow $($rest)*);
    };
    ($camera:tt $depth:tt [$($scene:tt)*] $run:tt $scan:tt $shadow:tt (case.scene) $field:tt $($rest:tt)*) => {
        sort_into_structs!($camera $depth [$($scene)* $field] $run $scan $shadow $($rest)*);
    };
    ($camera:tt $depth:tt $scene:tt [$($run:tt)*] $scan:tt $shadow:tt (run) $field:tt $($rest:tt)*) => {
        sort_into_structs!($camera $depth $scene [$($run)* $field] $scan $shadow $($rest)*);
    };
    ($camera:tt $depth:tt $scene:tt $run:tt [$($scan:tt)*] $shadow:tt (scan) $field:tt $($rest:tt)*) => {
        sort_into_structs!($camera $depth $scene $run [$($scan)* $field] $shadow $($rest)*);
    };
    ($camera:tt $depth:tt $scene:tt $run:tt $scan:tt [$($shadow:tt)*] (shadow) $field:tt $($rest:tt)*) => {
        sort_into_structs!($camera $depth $scene $run $scan [$($shadow)* $field] $($rest)*);
    };
    ([$($camera:tt)*] [$($depth:tt)*] [$($scene:tt)*] [$($run:tt)*] [$($scan:tt)*] [$($shadow:tt)*]) => {
        settings_struct! {
            /// The settings that a camera is built from.
            CameraSettings $($camera)*
        }
        settings_struct! {
            /// The depth buffer's format, and the state that depth is tested and written with.
            DepthState $($depth)*
        }
        settings_struct! {
            /// What is drawn. The default is small quads, tilted by 30°.
            Scene $($scene)*
        }
        settings_struct! {
            /// The settings that are not part of a case, and that several commands share.
            RunSettings $($run)*
        }
        settings_struct! {
            /// The settings that only `scan` has.
            ScanSettings $($scan)*
        }
        settings_struct! {
            /// The settings that only `shadow` has.
            LightSettings $($shadow)*
        }
    };
}

/// Declares `Key`, the structs of settings, and access to their fields by key.
macro_rules! settings {
    ($($heading:literal {$(
        $(#[doc = $help:literal])+
        $key:ident: $setting:expr,
        $($owner:ident).+ { $field:ident: $type:ty = $default:expr },
        read $(in $unit:ident:)? $read:expr
        $(, only if $applies:expr)?;
    )+})+) => {
        /// The name of a setting.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
        pub enum Key { $($($key,)+)+ }

        sort_into_structs!([] [] [] [] [] [] $($(($($owner).+) ($field: $type = $default))+)+);

        impl Key {
            /// Every key, in the order of the table.
            pub const ALL: &[Self] = &[$($(Self::$key,)+)+];

            pub fn setting(self) -> Setting {
                match self { $($(Self::$key => const { $setting },)+)+ }
            }

            /// The heading that the help shows it under.
            pub fn heading(self) -> &'static str {
                match self { $($(Self::$key => $heading,)+)+ }
            }

            /// Its help, which is also true in a config.
            pub fn help(self) -> &'static str {
                match self { $($(Self::$key => concat!($($help),+).trim_start(),)+)+ }
            }

            /// Whether it is part of a case.
            pub fn is_of_case(self) -> bool {
                match self { $($(Self::$key => is_of_case!($($owner).+),)+)+ }
            }

            /// Whether it has an effect on the case with these settings.
            pub fn applies_to(self, case: &CaseSettings) -> bool {
                let conditions: &[fn(&CaseSettings) -> bool] =
                    match self { $($(Self::$key => &[$($applies)?],)+)+ };
                conditions.iter().all(|holds| holds(case))
            }
        }

        impl Settings {
            /// Parses `text` into the field of `key`. A bare length is in `unit`.
            pub fn read(&mut self, key: Key, text: &str, unit: Unit) -> Parsed<()> {
                match key {$($(
                    Key::$key => self.$($owner).+.$field = ($read)(text $(, { let $unit = unit; $unit })?)?.into(),
                )+)+}
                self.check_range(key)
            }

            /// Takes the value of `key` from `other`.
            pub fn copy(&mut self, key: Key, other: &Self) {
                match key {$($(
                    Key::$key => self.$($owner).+.$field.clone_from(&other.$($owner).+.$field),
                )+)+}
            }

            /// Takes away the value of `key`, if it is optional.
            pub fn unset(&mut self, key: Key) {
                match key { $($(Key::$key => self.$($owner).+.$field.unset(),)+)+ }
            }

            pub(super) fn value(&self, key: Key) -> &dyn Value {
                match key { $($(Key::$key => &self.$($owner).+.$field,)+)+ }
            }
        }
    };
}

macro_rules! is_of_case {
    (case.$part:ident) => {
        true
    };
    ($other:ident) => {
        false
    };
}

pub(super) use {is_of_case, settings, settings_struct, sort_into_structs};

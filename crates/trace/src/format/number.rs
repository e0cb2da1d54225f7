//! Numbers that JSON cannot hold as they are: exact times, and floats that are not finite.

/// A time, as its whole number of ticks.
pub(super) mod ticks {
    use holdup_kernel::Time;
    use serde::{Deserialize, Deserializer, Serializer, de::Error};

    pub fn serialize<S: Serializer>(time: &Time, to: S) -> Result<S::Ok, S::Error> {
        to.serialize_i64(time.ticks())
    }

    pub fn deserialize<'de, D: Deserializer<'de>>(from: D) -> Result<Time, D::Error> {
        match i64::deserialize(from)? {
            ..0 => Err(D::Error::custom("a time is negative")),
            ticks => Ok(Time::from_ticks(ticks)),
        }
    }
}

/// A time that may be left out.
pub(super) mod optional_ticks {
    use holdup_kernel::Time;
    use serde::{Deserialize, Deserializer, Serialize, Serializer};

    pub fn serialize<S: Serializer>(time: &Option<Time>, to: S) -> Result<S::Ok, S::Error> {
        time.map(Time::ticks).serialize(to)
    }

    pub fn deserialize<'de, D: Deserializer<'de>>(from: D) -> Result<Option<Time>, D::Error> {
        #[derive(Deserialize)]
        struct Ticks(#[serde(with = "super::ticks")] Time);
        Ok(Option::<Ticks>::deserialize(from)?.map(|it| it.0))
    }
}

/// A number, or one of the strings `inf`, `-inf` and `NaN`.
pub(super) mod float {
    use serde::{Deserialize, Deserializer, Serializer, de::Error};
    use serde_json::Value;

    pub fn serialize<S: Serializer>(value: &f64, to: S) -> Result<S::Ok, S::Error> {
        if value.is_finite() { to.serialize_f64(*value) } else { to.collect_str(value) }
    }

    pub fn deserialize<'de, D: Deserializer<'de>>(from: D) -> Result<f64, D::Error> {
        let value = Value::deserialize(from)?;
        let named = || value.as_str()?.parse().ok().filter(|it: &f64| !it.is_finite());
        value.as_f64().or_else(named).ok_or_else(|| D::Error::custom("a value is not a number"))
    }
}

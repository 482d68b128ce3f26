//! Results as streams of JSON, with one code in memory at a time.

use std::fmt;
use std::io::{self, BufReader, Read, Write};

use base64::engine::GeneralPurpose;
use base64::engine::general_purpose::STANDARD;
use base64::write::EncoderWriter;
use extremal_codes::formats::text_reader;
use serde::de::{self, DeserializeSeed, IgnoredAny, MapAccess, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize};

use crate::{Entry, Head, ResultError, Shard};

/// Writes one result, on one line.
pub struct Writer<'a> {
    out: &'a mut dyn Write,
    has_code: bool,
}

/// Writes `object` without its closing brace.
fn open(out: &mut dyn Write, object: &impl Serialize) -> io::Result<()> {
    let text = serde_json::to_vec(object)?;
    out.write_all(&text[..text.len() - 1])
}

impl<'a> Writer<'a> {
    /// Writes all that comes before the codes.
    pub fn begin(out: &'a mut dyn Write, head: &Head) -> io::Result<Self> {
        open(out, head)?;
        out.write_all(br#","codes":["#)?;
        Ok(Self { out, has_code: false })
    }

    /// Writes the next code.
    pub fn code(&mut self, entry: &Entry) -> io::Result<()> {
        if std::mem::replace(&mut self.has_code, true) {
            self.out.write_all(b",")?;
        }
        self.out.write_all(&serde_json::to_vec(entry)?)
    }

    /// Ends the result.
    pub fn end(self) -> io::Result<()> {
        self.out.write_all(b"]}\n")
    }

    /// Ends the codes, and begins the findings of `shard`.
    pub fn shard(self, shard: &Shard) -> io::Result<ShardWriter<'a>> {
        self.out.write_all(br#"],"shard":"#)?;
        open(self.out, shard)?;
        self.out.write_all(br#","findings":""#)?;
        Ok(ShardWriter(EncoderWriter::new(self.out, &STANDARD)))
    }
}

/// Writes the findings of a shard, which end its result.
pub struct ShardWriter<'a>(EncoderWriter<'static, GeneralPurpose, &'a mut dyn Write>);

impl ShardWriter<'_> {
    /// Writes some of their bytes.
    pub fn findings(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.0.write_all(bytes)
    }

    /// Ends the result.
    pub fn end(mut self) -> io::Result<()> {
        self.0.finish()?.write_all(b"\"}}\n")
    }
}

/// Reads a result, and passes over its codes.
pub fn read_head(file: &mut dyn Read) -> Result<Head, ResultError> {
    Ok(serde_json::from_reader(BufReader::new(text_reader(file)?))?)
}

/// Reads the codes of a result, and gives each to `take`.
pub fn read_codes(
    file: &mut dyn Read,
    take: &mut dyn FnMut(Entry) -> Result<(), ResultError>,
) -> Result<(), ResultError> {
    let mut codes = Codes { take, refusal: None };
    let mut json = serde_json::Deserializer::from_reader(BufReader::new(text_reader(file)?));
    let outcome = json.deserialize_map(&mut codes);
    codes.refusal.map_or_else(|| Ok(outcome?), Err)
}

struct Codes<'a> {
    take: &'a mut dyn FnMut(Entry) -> Result<(), ResultError>,
    refusal: Option<ResultError>,
}

#[derive(Deserialize, PartialEq)]
#[serde(field_identifier, rename_all = "lowercase")]
enum Field {
    Codes,
    #[serde(other)]
    Other,
}

impl<'de> Visitor<'de> for &mut Codes<'_> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a result, or its list of codes")
    }

    fn visit_map<M: MapAccess<'de>>(self, mut result: M) -> Result<(), M::Error> {
        let mut has_codes = false;
        while let Some(field) = result.next_key()? {
            match field {
                Field::Codes if has_codes => return Err(de::Error::duplicate_field("codes")),
                Field::Codes => result.next_value_seed(&mut *self)?,
                Field::Other => result.next_value::<IgnoredAny>().map(drop)?,
            }
            has_codes |= field == Field::Codes;
        }
        if has_codes { Ok(()) } else { Err(de::Error::missing_field("codes")) }
    }

    fn visit_seq<S: SeqAccess<'de>>(self, mut codes: S) -> Result<(), S::Error> {
        while let Some(entry) = codes.next_element()? {
            self.refusal = (self.take)(entry).err();
            if self.refusal.is_some() {
                return Err(de::Error::custom("a code was refused"));
            }
        }
        Ok(())
    }
}

impl<'de> DeserializeSeed<'de> for &mut Codes<'_> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, codes: D) -> Result<(), D::Error> {
        codes.deserialize_seq(self)
    }
}

//! The names and GeoTIFF codes of projections and of their parameters.

/// The terms of a PROJ string, with GeoTIFF's codes and the [plain](super::wkt::plain) names in well-known text.
/// `polar` is our name for the stereographic maps that give their parallel of true scale.
#[rustfmt::skip]
const METHODS: &[(&str, &[u16], &str)] = &[
    ("proj=tmerc", &[1], "transversemercator gausskruger"),
    ("proj=tmerc axis=wsu", &[27], "transversemercatorsouthorientated"),
    ("proj=omerc no_uoff", &[3], "hotineobliquemercator hotineobliquemercatorvarianta \
        hotineobliquemercatorazimuthnaturalorigin rectifiedskeworthomorphicnaturalorigin"),
    ("proj=omerc", &[9815], "hotineobliquemercatorazimuthcenter hotineobliquemercatorvariantb \
        rectifiedskeworthomorphiccenter"),
    ("proj=merc", &[7], "mercator mercator1sp mercator2sp mercatorvarianta mercatorvariantb"),
    ("proj=webmerc", &[], "mercatorauxiliarysphere popularvisualisationpseudomercator"),
    ("proj=lcc", &[8, 9], "lambertconformalconic lambertconformalconic1sp lambertconformalconic2sp \
        lambertconicconformal1sp lambertconicconformal2sp"),
    ("proj=laea", &[10], "lambertazimuthalequalarea"),
    ("proj=laea R_A", &[], "lambertazimuthalequalareaspherical"),
    ("proj=aea", &[11], "albers albersconicequalarea albersequalarea"),
    ("proj=aeqd", &[12], "azimuthalequidistant modifiedazimuthalequidistant"),
    ("proj=eqdc", &[13], "equidistantconic"),
    ("proj=stere", &[14], "stereographic"),
    ("proj=polar", &[15], "polarstereographic polarstereographicvarianta polarstereographicvariantb \
        stereographicnorthpole stereographicsouthpole"),
    ("proj=sterea", &[16], "obliquestereographic doublestereographic"),
    ("proj=eqc", &[17], "equirectangular equidistantcylindrical equidistantcylindricalspherical platecarree"),
    ("proj=cass", &[18], "cassini cassinisoldner"),
    ("proj=gnom", &[19], "gnomonic"),
    ("proj=mill", &[20], "millercylindrical"),
    ("proj=ortho", &[21], "orthographic"),
    ("proj=poly", &[22], "polyconic americanpolyconic"),
    ("proj=robin", &[23], "robinson"),
    ("proj=sinu", &[24], "sinusoidal"),
    ("proj=vandg", &[25], "vandergrinten vandergrinteni"),
    ("proj=nzmg", &[26], "newzealandmapgrid"),
    ("proj=cea", &[28], "cylindricalequalarea lambertcylindricalequalarea"),
    ("proj=cea R_A", &[], "lambertcylindricalequalareaspherical"),
    ("proj=cea lat_ts=30", &[], "behrmann"),
    ("proj=moll", &[], "mollweide"),
    ("proj=eqearth", &[], "equalearth"),
    ("proj=eck4", &[], "eckertiv"),
    ("proj=eck6", &[], "eckertvi"),
    ("proj=igh", &[], "interruptedgoodehomolosine"),
];

/// PROJ's name for each parameter, with its GeoTIFF keys and its plain names in well-known text.
#[rustfmt::skip]
pub(super) const PARAMETERS: &[(&str, &[u16], &str)] = &[
    ("lat_1", &[3078], "standardparallel1 latitudeof1ststandardparallel latitudeofstandardparallel"),
    ("lat_2", &[3079], "standardparallel2 latitudeof2ndstandardparallel"),
    ("lon_0", &[3080, 3084, 3088, 3095], "centralmeridian longitudeofcenter longitudeoforigin \
        longitudeofnaturalorigin longitudeoffalseorigin longitudeofprojectioncentre"),
    ("lat_0", &[3081, 3085, 3089], "latitudeoforigin latitudeofcenter latitudeofnaturalorigin \
        latitudeoffalseorigin latitudeofprojectioncentre"),
    ("x_0", &[3082, 3086, 3090], "falseeasting eastingatfalseorigin eastingatprojectioncentre"),
    ("y_0", &[3083, 3087, 3091], "falsenorthing northingatfalseorigin northingatprojectioncentre"),
    ("k_0", &[3092, 3093], "scalefactor scalefactoratnaturalorigin scalefactoroninitialline \
        scalefactoratprojectioncentre"),
    ("alpha", &[3094], "azimuth azimuthofinitialline azimuthatprojectioncentre"),
    ("gamma", &[3096], "rectifiedgridangle anglefromrectifiedtoskewgrid xyplanerotation"),
];

fn named(table: &[(&'static str, &[u16], &str)], name: &str) -> Option<&'static str> {
    table.iter().find(|own| own.2.split(' ').any(|own| own == name)).map(|own| own.0)
}

pub(super) fn method_named(name: &str) -> Option<&'static str> {
    named(METHODS, name)
}

pub(super) fn method_coded(code: u16) -> Option<&'static str> {
    METHODS.iter().find(|own| own.1.contains(&code)).map(|own| own.0)
}

pub(super) fn parameter_named(name: &str) -> Option<&'static str> {
    named(PARAMETERS, name)
}

/// Whether the names that well-known text has for one of PROJ's projections are listed here.
pub(super) fn is_listed(method: &str) -> bool {
    METHODS.iter().any(|own| own.0.strip_prefix("proj=") == Some(method))
}

/// Whether a term is known, whatever the projection is.
pub(super) fn is_parameter(term: &str) -> bool {
    matches!(term, "to_meter" | "pm") || PARAMETERS.iter().any(|own| own.0 == term)
}

pub(super) fn is_length(term: &str) -> bool {
    matches!(term, "x_0" | "y_0")
}
